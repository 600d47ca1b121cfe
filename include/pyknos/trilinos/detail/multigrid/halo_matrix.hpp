#pragma once

#include <pyknos/solvers/detail/multigrid/cycle_level.hpp>
#include <pyknos/trilinos/detail/edge.hpp>
#include <pyknos/trilinos/detail/halo.hpp>
#include <pyknos/trilinos/detail/multigrid/level_rows.hpp>
#include <pyknos/trilinos/detail/parameters.hpp>

namespace pyknos::detail {

/// A rank's rows of A, P or R, and the messages that bring them their ghosts. Every x has room for those after its own
/// elements.
template <class T, class Device>
class HaloMatrix {
 public:
  HaloMatrix(Halo<T, Device> halo, std::int64_t own_columns) : halo_(std::move(halo)), own_columns_(own_columns) {}

  /// Compresses the blocks for a level of a cycle. If there are level sets, no chunk crosses from one to the next. A
  /// step that writes to its own x is then a Gauss-Seidel sweep, if it takes one chunk after another.
  template <class Builder>
  void encode(const Builder& builder, std::size_t depth, const LevelBlocks& blocks, Precision precision,
              const std::vector<std::int64_t>& level_sets) {
    const auto format = precision == Precision::full ? std::optional(Options()) : std::nullopt;
    if (level_sets.empty()) {
      main_ = builder.compress(depth, {blocks.main, precision, format});
    } else {
      swept_.emplace(LevelMatrix{{}, precision, {}, encode_for_cpu({blocks.main, precision}, level_sets)});
      main_ = builder.counted(depth, *swept_);
    }
    if (blocks.edge_rows.empty()) return;
    edge_ = builder.compress(depth, {blocks.edge, precision, format});
    edge_rows_ = to_device<std::int64_t, Device>("pyknos::edge", blocks.edge_rows);
    edge_products_ = Kokkos::View<T*, Device>("pyknos::edge", edge_rows_.size());
    builder.infos[depth].bytes += edge_rows_.size() * sizeof(std::int64_t);
  }

  std::int64_t ghosts() const { return halo_.size(); }

  void operator()(const FusedStep<T>& step) {
    if (!edge_) {
      fetch_ghosts(step.x);
      return main_(step);
    }
    const auto count = static_cast<std::int64_t>(edge_rows_.size());
    halo_.begin({step.x, own_columns_, 1, 1, 0});
    main_(step);
    edge_({edge_products_.data(), halo_.end().data, step.product_factor});
    Kokkos::parallel_for(
        kernel_name("pyknos::add_edge"), over<Device>(count),
        AddEdge<T>{{step.y, 0, 1, 1, 0}, {edge_products_.data(), count, 1, 1, 0}, edge_rows_.data(), step.weights});
  }

  /// As in Ifpack2, the ranks exchange values before each sweep, and not between its two directions.
  Multiple<T> sweep(const CycleLevel<T, Device>& level, const Multiple<T>& guess, const std::vector<double>& factors,
                    SweepDirection direction) {
    T* const x = level.stored(guess);
    for (std::size_t n = 0; n < factors.size(); ++n) {
      n == 0 && guess.vector == nullptr ? void(std::fill_n(x + own_columns_, ghosts(), T(0))) : fetch_ghosts(x);
      const FusedStep<T> step = level.relaxation(x, {x}, static_cast<Real<T>>(factors[n]));
      if (direction != SweepDirection::backward) swept_->run(step, 0, swept_->chunks());
      for (std::int64_t end = swept_->chunks(); direction != SweepDirection::forward && end > 0; --end)
        swept_->run(step, end - 1, end);
    }
    return {x};
  }

 private:
  void fetch_ghosts(const T* x) {
    halo_.begin({x, own_columns_, 1, 1, 0});
    halo_.end({const_cast<T*>(x) + own_columns_, ghosts(), 1, 1, 0});
  }

  Halo<T, Device> halo_;
  std::int64_t own_columns_;
  typename CycleLevel<T, Device>::Operator main_, edge_;
  std::optional<HostOperator<T, Kokkos::DefaultHostExecutionSpace>> swept_;
  Kokkos::View<std::int64_t*, Device> edge_rows_;
  Kokkos::View<T*, Device> edge_products_;
};

}  // namespace pyknos::detail
