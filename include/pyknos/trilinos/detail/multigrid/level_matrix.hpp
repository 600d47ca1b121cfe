#pragma once

#include <pyknos/solvers/detail/multigrid/cycle_level.hpp>
#include <pyknos/trilinos/detail/edge.hpp>
#include <pyknos/trilinos/detail/halo.hpp>
#include <pyknos/trilinos/detail/multigrid/level_rows.hpp>
#include <pyknos/trilinos/detail/parameters.hpp>

namespace pyknos::detail {

/// A matrix in the sliced format whose chunks lie within fronts (see level_rows.hpp). A fused step that writes to its
/// own x is then a Gauss-Seidel sweep, if it takes one chunk after another.
template <class T>
struct SweptMatrix {
  SlicedMatrix matrix;

  std::size_t bytes() const { return matrix.bytes(); }

  void operator()(const FusedStep<T>& step) const {
    for_ranges("pyknos::cycle", matrix.chunks, [&](int /*part*/, std::int64_t begin, std::int64_t end) {
      for (std::int64_t chunk = begin; chunk < end; ++chunk) run(host_step(step), chunk);
    });
  }

  void sweep(const FusedStep<T>& step, bool backward) const {
    for (std::int64_t n = 0; n < matrix.chunks; ++n) run(host_step(step), backward ? matrix.chunks - 1 - n : n);
  }

  void run(const FusedStep<OnHost<T>>& step, std::int64_t chunk) const {
    using Host = OnHost<T>;
    if constexpr (std::is_same_v<T, Narrow<T>>) {
      combine_slices(matrix, step, chunk, chunk + 1);
    } else {
      alignas(64) Host sums[chunk_sums], products[max_chunk_rows];
      const Product<Host> product{
          Host(1), {step.x, matrix.cols, 1, 1, 0}, Host(0), {products, max_chunk_rows, 1, 1, 0}, false};
      const Result result = ChunkKernels<void, Host, Host, Host>::sum_kernel(matrix, 1)(matrix, chunk, product, sums);
      combine_rows(step, matrix.first_row(chunk), matrix.first_row(chunk + 1),
                   result == Result::in_sums ? sums : products);
    }
  }
};

/// A rank's rows of A, P or R, and the messages that bring them their ghosts. Every x has room for those after its own
/// elements.
template <class T, class Device>
class HaloMatrix {
 public:
  HaloMatrix(Halo<T, Device> halo, std::int64_t own_columns) : halo_(std::move(halo)), own_columns_(own_columns) {}

  /// With fronts, the matrix can be swept.
  void encode(const LevelBlocks& blocks, Precision precision, const std::vector<std::int64_t>& fronts) {
    if (!fronts.empty()) {
      swept_ = {in_slices(blocks.main, precision == Precision::half, fronts)};
      main_ = counted(swept_);
    } else {
      main_ = encoded(blocks.main, precision);
    }
    if (blocks.edge_rows.empty()) return;
    edge_ = encoded(blocks.edge, precision);
    edge_rows_ = on_device<Device>(blocks.edge_rows, "pyknos::edge");
    edge_products_ = Kokkos::View<T*, Device>("pyknos::edge", edge_rows_.size());
    bytes_ += edge_rows_.size() * sizeof(std::int64_t);
  }

  std::size_t bytes() const { return bytes_; }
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
        kernel_name("pyknos::add_edge"), over<CycleLevel<T, Device>>(count),
        AddEdge<T>{{step.y, 0, 1, 1, 0}, {edge_products_.data(), count, 1, 1, 0}, edge_rows_.data(), step.weights});
  }

  /// As in Ifpack2, the ranks exchange values before each sweep, and not between its two directions.
  Multiple<T> sweep(const CycleLevel<T, Device>& level, const Multiple<T>& guess, const std::vector<double>& factors,
                    SweepDirection direction) {
    T* const x = level.stored(guess);
    for (std::size_t n = 0; n < factors.size(); ++n) {
      n == 0 && guess.vector == nullptr ? void(std::fill_n(x + own_columns_, ghosts(), T(0))) : fetch_ghosts(x);
      const FusedStep<T> step = level.relaxation(x, {x}, static_cast<Real<T>>(factors[n]));
      if (direction != SweepDirection::backward) swept_.sweep(step, false);
      if (direction != SweepDirection::forward) swept_.sweep(step, true);
    }
    return {x};
  }

 private:
  using Operator = typename CycleLevel<T, Device>::Operator;

  void fetch_ghosts(const T* x) {
    halo_.begin({x, own_columns_, 1, 1, 0});
    halo_.end({const_cast<T*>(x) + own_columns_, ghosts(), 1, 1, 0});
  }

  template <class Kernel>
  Operator counted(const Kernel& kernel) {
    bytes_ += kernel.bytes();
    return kernel;
  }

  /// Floats are sliced even if they are exact, since a library may lack the kernels of a Matrix of floats.
  Operator encoded(const CrsInput& rows, [[maybe_unused]] Precision precision) {
    LevelMatrix level;
    if constexpr (std::is_same_v<T, Narrow<T>>) {
      level.sliced = in_slices(rows, precision == Precision::half);
      return counted(NarrowOperator<T, Device>(level));
    } else {
      level.rows = rows;
      return counted(MatrixOperator<T, Device>(level));
    }
  }

  Halo<T, Device> halo_;
  std::int64_t own_columns_;
  Operator main_, edge_;
  SweptMatrix<T> swept_{};
  Kokkos::View<std::int64_t*, Device> edge_rows_;
  Kokkos::View<T*, Device> edge_products_;
  std::size_t bytes_ = 0;
};

}  // namespace pyknos::detail
