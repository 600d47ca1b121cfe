#pragma once

#include <pyknos/core/detail/packs.hpp>
#include <pyknos/core/detail/scalars.hpp>
#include <pyknos/core/detail/vectors.hpp>

namespace pyknos::detail {

/// Lanes on a GPU, where a thread is one lane and its neighbours read the rest of the pack.
template <class SumType>
struct ThreadLane {
  using Sum = SumType;
  using Pack = Sum;

  int lane;
  bool conjugate;

  template <class Values, class X, class Columns, class Mask>
  PYKNOS_INLINE void multiply_add(Pack& sum, const Values& values, Vector<X> x, Columns columns, Mask mask) const {
    if (mask.has(lane)) sum += widen<Sum>(conjugate_if(conjugate, values[lane])) * widen<Sum>(x[columns[lane]]);
  }
};

}  // namespace pyknos::detail
