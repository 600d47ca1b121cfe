/// Lanes in 512-bit registers, with mask registers. Needs AVX-512 F and VL. The results equal AVX2's bit for bit.
#pragma once

#include <pyknos/core/detail/lanes/avx2.hpp>

namespace pyknos::detail {
namespace x86 {

PYKNOS_INLINE __mmask8 mask_register(SomeLanes mask) { return static_cast<__mmask8>(mask.bits); }

template <class Scalar>
struct Avx512;

/// Eight floats fill 256 bits, so only the masks differ from AVX2.
template <>
struct Avx512<float> : Avx2<float> {
  using Avx2<float>::load;
  PYKNOS_INLINE static Pack load(Plain<float> pack, SomeLanes mask) {
    return {_mm256_maskz_loadu_ps(mask_register(mask), pack.values)};
  }
  PYKNOS_INLINE static Pack keep(Pack a, SomeLanes mask) { return {_mm256_maskz_mov_ps(mask_register(mask), a.all)}; }
};

template <>
struct Avx512<double> {
  using Scalar = double;
  struct Pack {
    __m512d all;
  };

  PYKNOS_INLINE static Pack load(Uniform<double> pack) { return {_mm512_set1_pd(pack.value)}; }
  PYKNOS_INLINE static Pack load(Plain<double> pack) { return {_mm512_loadu_pd(pack.values)}; }
  PYKNOS_INLINE static Pack load(Plain<double> pack, SomeLanes mask) {
    return {_mm512_maskz_loadu_pd(mask_register(mask), pack.values)};
  }
  PYKNOS_INLINE static Pack load(Plain<double, float> pack) { return {_mm512_cvtps_pd(_mm256_loadu_ps(pack.values))}; }
  PYKNOS_INLINE static Pack load(Plain<double, float> pack, SomeLanes mask) {
    return {_mm512_cvtps_pd(_mm256_maskz_loadu_ps(mask_register(mask), pack.values))};
  }
  template <class At>
  PYKNOS_INLINE static Pack load(const Picked<double, At>& pack) {
    return {_mm512_insertf64x4(_mm512_castpd256_pd512(gather_half(pack, 0)), gather_half(pack, 4), 1)};
  }
  PYKNOS_INLINE static Pack load(FewCoded<double> pack) {
    const __m512i codes = _mm512_cvtepu8_epi64(_mm_cvtsi64_si128(load_unaligned<std::int64_t>(pack.codes)));
    return {_mm512_permutexvar_pd(codes, _mm512_broadcast_f64x4(_mm256_loadu_pd(pack.table)))};
  }
  PYKNOS_INLINE static Pack keep(Pack a, SomeLanes mask) { return {_mm512_maskz_mov_pd(mask_register(mask), a.all)}; }
  PYKNOS_INLINE static Pack multiply_add(Pack a, Pack b, Pack c) { return {_mm512_fmadd_pd(a.all, b.all, c.all)}; }
  PYKNOS_INLINE static Pack multiply_add(__m256d a, __m256d b, Pack c) {
    return {_mm512_mask3_fmadd_pd(_mm512_castpd256_pd512(a), _mm512_castpd256_pd512(b), c.all, 0x0F)};
  }
  PYKNOS_INLINE static Pack add(Pack a, Pack b) { return {_mm512_add_pd(a.all, b.all)}; }
  PYKNOS_INLINE static double total(Pack a) {
    return sum_of(_mm256_add_pd(_mm512_castpd512_pd256(a.all), _mm512_extractf64x4_pd(a.all, 1)));
  }
  PYKNOS_INLINE static void store(double* to, Pack a) { _mm512_storeu_pd(to, a.all); }
};

}  // namespace x86

template <class Scalar>
using Avx512Lanes = x86::Lanes<x86::Avx512<Scalar>>;

}  // namespace pyknos::detail
