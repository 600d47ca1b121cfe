/// The parts of a multigrid that Pyknos does not replace, as parts of its cycle. Their vectors pass through Tpetra's.
#pragma once

#include <pyknos/solvers/detail/multigrid/basis.hpp>
#include <pyknos/solvers/detail/multigrid/cycle_level.hpp>
#include <pyknos/trilinos/detail/multigrid/plain_levels.hpp>
#include <pyknos/trilinos/detail/multivectors.hpp>

namespace pyknos::detail {

template <class Crs>
using BasisOf = Basis<typename Crs::impl_scalar_type, typename Crs::device_type>;

/// Each basis converts one of the two vectors in both directions.
template <class T, class Crs>
auto kept_operator(const PlainOperator<Crs>& plain, const BasisOf<Crs>& of_x, const BasisOf<Crs>& of_y, double factor) {
  const auto x = std::make_shared<MultiVectorOf<Crs>>(plain.from, 1),
             y = std::make_shared<MultiVectorOf<Crs>>(plain.to, 1);
  return [apply = plain.apply, of_x, of_y, factor, x, y](const FusedStep<T>& step) {
    of_x.to_user(step.x, for_writing(*x).data());
    apply(*x, *y);
    of_y.to_cycle(for_reading(*y).data(), step.y, factor);
    Kokkos::parallel_for("pyknos::cycle", over<typename Crs::device_type>(y->getLocalLength()), step);
  };
}

template <class T, class Crs>
auto kept_smoother(const PlainSmoother<Crs>& plain, const PlainOperator<Crs>& a, const BasisOf<Crs>& of_x,
                   const BasisOf<Crs>& of_b) {
  const auto x = std::make_shared<MultiVectorOf<Crs>>(a.from, 1), b = std::make_shared<MultiVectorOf<Crs>>(a.to, 1);
  return [apply = plain.apply, of_x, of_b, x, b](const CycleLevel<T, typename Crs::device_type>& level,
                                                 Multiple<T> guess) {
    T* const result = level.stored(guess);
    of_x.to_user(result, for_writing(*x).data());
    of_b.to_user(level.b.data(), for_writing(*b).data());
    apply(*b, *x, /*from_zero=*/guess.vector == nullptr);
    of_x.to_cycle(for_reading(*x).data(), result);
    return Multiple<T>{result};
  };
}

}  // namespace pyknos::detail
