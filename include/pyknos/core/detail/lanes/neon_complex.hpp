/// The NEON instructions behind a Register of complex numbers. Each number has its real part and then its imaginary
/// part in neighbouring lanes, as in memory. So a register holds one number of doubles, or two of floats.
#pragma once

#include <pyknos/core/detail/lanes/neon.hpp>
#include <pyknos/core/detail/numbers/complex.hpp>

namespace pyknos::detail::neon {

// a * b + c, as (re a) * b + (im a) * (i b) + c. The instruction for this, fcmla, came only with ARMv8.3.
PYKNOS_INLINE TwoDoubles fused_complex(TwoDoubles a, TwoDoubles b, TwoDoubles c) {
  const uint64x2_t signs = vreinterpretq_u64_f64(float64x2_t{-0.0, 0.0});
  const TwoDoubles turned = vreinterpretq_f64_u64(veorq_u64(vreinterpretq_u64_f64(window<1>(b, b)), signs));
  return fused(vdupq_laneq_f64(a, 1), turned, fused(vdupq_laneq_f64(a, 0), b, c));
}
PYKNOS_INLINE FourFloats fused_complex(FourFloats a, FourFloats b, FourFloats c) {
  const uint32x4_t signs = vreinterpretq_u32_f32(float32x4_t{-0.0F, 0.0F, -0.0F, 0.0F});
  const FourFloats turned = vreinterpretq_f32_u32(veorq_u32(vreinterpretq_u32_f32(vrev64q_f32(b)), signs));
  return fused(vtrn2q_f32(a, a), turned, fused(vtrn1q_f32(a, a), b, c));
}

// table[at[first + number]]
template <class At>
PYKNOS_INLINE void gather(TwoDoubles& to, const Complex<double>* table, const At& at, int first) {
  to = load_unaligned<TwoDoubles>(table + at[first]);
}
template <class At>
PYKNOS_INLINE void gather(FourFloats& to, const Complex<float>* table, const At& at, int first) {
  to = vcombine_f32(load_unaligned<float32x2_t>(table + at[first]), load_unaligned<float32x2_t>(table + at[first + 1]));
}

// table[at[first + number]] = each number
template <class At>
PYKNOS_INLINE void scatter(TwoDoubles number, Complex<double>* table, const At& at, int first) {
  vst1q_f64(&table[at[first]].re, number);
}
template <class At>
PYKNOS_INLINE void scatter(FourFloats numbers, Complex<float>* table, const At& at, int first) {
  vst1_f32(&table[at[first]].re, vget_low_f32(numbers));
  vst1_f32(&table[at[first + 1]].re, vget_high_f32(numbers));
}

// The complex numbers that some deltas lead to.
PYKNOS_INLINE TwoDoubles add_rotated_deltas(TwoDoubles values, const std::int8_t* deltas) {
  const uint64x2_t wide = vreinterpretq_u64_s64(vmovl_s32(vget_low_s32(load_deltas<2>(deltas))));
  const uint64x2_t distances = vsriq_n_u64(vshlq_n_u64(wide, 63), wide, 1);
  return vreinterpretq_f64_u64(vaddq_u64(vreinterpretq_u64_f64(values), distances));
}
PYKNOS_INLINE FourFloats add_rotated_deltas(FourFloats values, const std::int8_t* deltas) {
  const uint32x4_t wide = vreinterpretq_u32_s32(load_deltas<4>(deltas));
  const uint32x4_t distances = vsriq_n_u32(vshlq_n_u32(wide, 31), wide, 1);
  return vreinterpretq_f32_u32(vaddq_u32(vreinterpretq_u32_f32(values), distances));
}

}  // namespace pyknos::detail::neon
