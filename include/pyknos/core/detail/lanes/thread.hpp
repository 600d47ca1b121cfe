/// The instructions and the lanes of a GPU's thread.
#pragma once

#include <pyknos/core/detail/numbers/scalars.hpp>
#include <pyknos/core/detail/packs/packs.hpp>
#include <pyknos/core/detail/vectors.hpp>

namespace pyknos::detail {

PYKNOS_INLINE int count_ones(std::uint32_t bits) {
#ifdef __CUDA_ARCH__
  return __popc(bits);
#else
  return __builtin_popcount(bits);
#endif
}

#ifdef PYKNOS_ON_DEVICE
/// An IEEE binary16 number as a float, by the GPU's own instruction.
PYKNOS_INLINE float convert_half(std::uint16_t half) {
#ifdef __CUDA_ARCH__
  float number;
  asm("cvt.f32.f16 %0, %1;" : "=f"(number) : "h"(half));
  return number;
#else
  return static_cast<float>(__builtin_bit_cast(_Float16, half));
#endif
}
#endif

/// Lanes on a GPU, where a thread is one lane and its neighbours read the rest of the pack.
template <class SumType>
struct ThreadLane {
  using Sum = SumType;
  using Pack = Sum;

  int lane;
  bool conjugate;
  ColumnOrder order;

  template <class Values, class X, class Columns, class Mask>
  PYKNOS_INLINE void multiply_add(Pack& sum, const Values& values, Vector<X> x, Columns columns, Mask mask) const {
    if (mask.has(lane)) sum += widen<Sum>(conjugate_if(conjugate, values[lane])) * widen<Sum>(x[order(columns[lane])]);
  }
};

}  // namespace pyknos::detail
