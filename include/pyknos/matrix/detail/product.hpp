#pragma once

#include <pyknos/core/detail/numbers/scaling.hpp>
#include <pyknos/core/detail/vectors.hpp>

namespace pyknos::detail {

/// The operands of y = alpha * A * x + beta * y, other than A. Sum is the widest of the three scalar types.
template <class SumType, class X = SumType, class Y = SumType>
struct Product {
  using Sum = SumType;
  Sum alpha;
  Vectors<const X> x;
  Sum beta;
  Vectors<Y> y;
  bool conjugate;
  bool is_in_inner_order = false;  ///< Whether x and y have the order of the matrix's domains, if it has any.

  PYKNOS_INLINE Scaling<Sum> scaling() const { return {alpha, beta}; }
  PYKNOS_INLINE void store(Y& target, const Sum& sum) const { scaling().store(target, sum); }

  PYKNOS_INLINE void scale(Y& target) const { target = beta == Sum(0) ? Y(0) : Y(widen<Y>(beta * widen<Sum>(target))); }
};

}  // namespace pyknos::detail
