/// The parts of a multigrid that Pyknos does not replace, as parts of its cycle. Their vectors pass through Tpetra's.
#pragma once

#include <pyknos/solvers/detail/multigrid/cycle_level.hpp>
#include <pyknos/trilinos/detail/multigrid/level_basis.hpp>
#include <pyknos/trilinos/detail/multigrid/plain_levels.hpp>

namespace pyknos::detail {

template <class Crs>
struct KeptSide {
  LevelBasis<typename Crs::device_type> basis;
  Role role;
};

template <class T, class Crs>
auto kept_operator(const PlainOperator<Crs>& plain, const KeptSide<Crs>& from, const KeptSide<Crs>& to, double factor) {
  const auto x = std::make_shared<MultiVectorOf<Crs>>(plain.from, 1),
             y = std::make_shared<MultiVectorOf<Crs>>(plain.to, 1);
  return [apply = plain.apply, from, to, factor, x, y](FusedStep<T> step) {
    from.basis.to_user(from.role, step.x, *x);
    apply(*x, *y);
    to.basis.to_inner(to.role, *y, step.y);
    step.product_factor *= static_cast<Real<T>>(factor);
    Kokkos::parallel_for("pyknos::cycle", over<typename Crs::device_type>(y->getLocalLength()), CombineRow<T>{step});
  };
}

template <class T, class Crs, class Device>
auto kept_smoother(const PlainSmoother<Crs>& plain, const PlainOperator<Crs>& a, const LevelBasis<Device>& basis) {
  const auto x = std::make_shared<MultiVectorOf<Crs>>(a.from, 1), b = std::make_shared<MultiVectorOf<Crs>>(a.to, 1);
  return [apply = plain.apply, basis, x, b](const CycleLevel<T, Device>& level, Multiple<T> guess) {
    T* const result = level.stored(guess);
    basis.to_user(Role::solution, result, *x);
    basis.to_user(Role::right_side, level.b.data(), *b);
    apply(*b, *x, /*from_zero=*/guess.vector == nullptr);
    basis.to_inner(Role::solution, *x, result);
    return Multiple<T>{result};
  };
}

}  // namespace pyknos::detail
