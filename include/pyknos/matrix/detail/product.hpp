#pragma once

#include <pyknos/core/detail/scalars.hpp>
#include <pyknos/core/detail/vectors.hpp>

namespace pyknos::detail {

/// The output step of every format and back end. With beta = 0, y is not read.
template <class Sum>
struct Scaling {
  Sum alpha;
  Sum beta;

  template <class Y>
  PYKNOS_INLINE void store(Y& target, const Sum& sum) const {
    target = Y(widen<Y>(beta == Sum(0) ? alpha * sum : alpha * sum + beta * widen<Sum>(target)));
  }

  /// The same for neighbours. With beta tested once, they can go as one vector.
  template <int Count>
  PYKNOS_INLINE void store(Sum* targets, const Sum (&sums)[Count]) const {
    if (beta == Sum(0)) {
      PYKNOS_ROLLED
      for (int i = 0; i < Count; ++i) targets[i] = alpha * sums[i];
    } else {
      PYKNOS_ROLLED
      for (int i = 0; i < Count; ++i) store(targets[i], sums[i]);
    }
  }
};

/// The operands of y = alpha * A * x + beta * y, other than A. Sum is the widest of the three scalar types.
template <class SumType, class X = SumType, class Y = SumType>
struct Product {
  using Sum = SumType;
  Sum alpha;
  Vectors<const X> x;
  Sum beta;
  Vectors<Y> y;
  bool conjugate;

  PYKNOS_INLINE Scaling<Sum> scaling() const { return {alpha, beta}; }
  PYKNOS_INLINE void store(Y& target, const Sum& sum) const { scaling().store(target, sum); }

  PYKNOS_INLINE void scale(Y& target) const { target = beta == Sum(0) ? Y(0) : Y(widen<Y>(beta * widen<Sum>(target))); }
};

}  // namespace pyknos::detail
