/// The interface that Chebyshev, L1Jacobi, Hierarchy and Amg share.
#pragma once

#include <pyknos/solvers/detail/multigrid/cycle.hpp>
#include <pyknos/solvers/detail/multigrid/setup.hpp>
#include <pyknos/solvers/detail/vectors/any_order.hpp>
#include <pyknos/solvers/detail/vectors/any_vectors.hpp>

namespace pyknos::detail {

template <class Compressed, class Crs>
CrsInput input_for(const Crs& a, const char* caller) {
  static_assert(std::is_same_v<typename Compressed::value_type, typename Crs::non_const_value_type>,
                "pyknos: a preconditioner and its matrices must have the same scalar type");
  return canonical_input(a, caller);
}

/// Takes the result of a set-up to a device, and frees each host level once the cycle has its own.
template <class Scalar, class Device>
Cycle<Scalar, Device> make_cycle(HostLevels host) {
  using Number = typename Basis<Scalar, Device>::Number;
  std::vector<LevelInfo> infos(host.levels.size());
  std::transform(host.levels.begin(), host.levels.end(), infos.begin(),
                 [](const HostLevel& level) { return level.info; });
  const auto blocks = [size = infos[0].rows * infos[0].block_size](const std::shared_ptr<const void>& owner) {
    const auto* numbers = static_cast<const OnHost<Number>*>(owner.get());
    return to_device<Number, Device>("pyknos::basis", owner ? size : 0,
                                     [&](std::int64_t i) { return widen<Number>(numbers[i]); });
  };
  const Basis<Scalar, Device> basis{infos[0].rows / infos[0].block_size,
                                    infos[0].block_size,
                                    blocks(std::exchange(host.left, {})),
                                    blocks(std::exchange(host.right, {})),
                                    host.sign,
                                    to_device<std::uint32_t, Device>("pyknos::order", host.order)};

  const auto fill = [&](const auto& builder) {
    for (std::size_t depth = 0; depth < host.levels.size(); ++depth) {
      const HostLevel from = std::move(host.levels[depth]);
      auto& level = builder.levels[depth];
      level.a = builder.compress(depth, from.a);
      level.before = from.info.is_direct ? level.multiply_by_inverse : level.richardson(from.steps);
      if (depth + 1 < host.levels.size()) {
        level.p = builder.compress(depth, from.p);
        level.r = builder.compress(depth, from.r);
        level.after = level.before;
      }
      builder.set_weights(depth, from.weights);
      level.cycle_index = from.cycle_index;
      level.allocate(from.info.rows);
    }
  };
  return {infos, basis, host.is_narrow, fill};
}

using DefaultDevice = Kokkos::DefaultExecutionSpace::device_type;

// NOLINTBEGIN(bugprone-macro-parentheses): the argument is a type.
#define PYKNOS_CYCLE(Scalar) template class Cycle<Scalar, DefaultDevice>
#define PYKNOS_MAKE_CYCLE(Scalar) template Cycle<Scalar, DefaultDevice> make_cycle<Scalar, DefaultDevice>(HostLevels)
// NOLINTEND(bugprone-macro-parentheses)
PYKNOS_PRECOMPILED(PYKNOS_CYCLE, Kokkos::complex)
PYKNOS_PRECOMPILED(PYKNOS_MAKE_CYCLE, Kokkos::complex)

/// Copies share their levels, and serve one call at a time.
template <class Compressed>
class CyclePreconditioner : public TakesAnyOrder<Compressed> {
 public:
  using Vector = VectorOf<Compressed>;            ///< A View of rank 1 in the matrix's memory space.
  using ConstVector = ConstVectorOf<Compressed>;  ///< A View like Vector, for reading only.

  /// Applies the preconditioner.
  /// @param r A View of rank 1 or 2 in any layout.
  /// @param z One of the same extents, which is set to an approximation of A^-1 r.
  /// @throws Error If the vectors do not have the length of the matrix, or overlap.
  void operator()(const InputOf<Compressed>& r, const OutputOf<Compressed>& z) const {
    columns_(caller_, levels()[0].rows, r, z, in_order(nullptr, levels()[0].rows));
  }

  /// @return What was made of each level, the finest first.
  const std::vector<LevelInfo>& levels() const { return cycle_->infos; }

  /// @return The size of all levels, without the cycle's three vectors on each.
  std::size_t bytes() const { return cycle_->bytes(); }

 protected:
  using Scalar = typename Compressed::value_type;
  using Device = typename Compressed::device_type;

  explicit CyclePreconditioner(const char* caller) : caller_(caller) {}

  /// If this throws, the levels are as they were.
  void set_levels(HostLevels host) { *cycle_ = make_cycle<Scalar, Device>(std::move(host)); }

  void adopt(const std::vector<GivenLevel>& given, const HierarchyOptions& options, Below below) {
    const Region region((std::string(caller_) + "::setup").c_str());
    set_levels(adopt_levels(given, options, below, caller_));
  }

  const char* caller_;

 private:
  typename TakesAnyOrder<Compressed>::Apply in_order(const std::uint32_t* user_rows, std::int64_t rows) const override {
    check_length(caller_, levels()[0].rows, rows);
    auto cycle = cycle_;
    if (user_rows != nullptr) {
      const Kokkos::View<std::uint32_t*, Device> inverse(uninitialised("pyknos::order"), rows),
          composed(uninitialised("pyknos::order"), rows);
      Kokkos::parallel_for("pyknos::order", over<Device>(rows),
                           ListRows<std::uint32_t>{inverse.data(), user_rows, nullptr});
      CopyRows<std::uint32_t>{vectors_of<std::uint32_t>(composed), vectors_of<const std::uint32_t>(inverse), nullptr,
                              or_null(cycle->basis.user_rows)}
          .template run<Device>("pyknos::order");
      cycle = std::make_shared<Cycle<Scalar, Device>>(*cycle_);
      cycle->basis.user_rows = composed;
    }
    return [cycle](const ConstVector& r, const Vector& z) {
      cycle->apply(r.data(), z.data(), {1.0, 0.0}, [](double largest) { return largest; });
    };
  }

  std::shared_ptr<Cycle<Scalar, Device>> cycle_ = std::make_shared<Cycle<Scalar, Device>>();
  ColumnByColumn<Compressed> columns_;
};

}  // namespace pyknos::detail
