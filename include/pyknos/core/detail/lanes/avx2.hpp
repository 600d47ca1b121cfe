/// Lanes in 256-bit registers. Needs AVX2 and FMA.
#pragma once

#include <pyknos/core/detail/lanes/x86.hpp>

namespace pyknos::detail {
namespace x86 {

template <class Scalar>
struct Avx2;

template <>
struct Avx2<float> {
  using Scalar = float;
  struct Pack {
    __m256 all;
  };

  PYKNOS_INLINE static __m256i expand(SomeLanes mask) {
    const __m256i bit = _mm256_setr_epi32(1, 2, 4, 8, 16, 32, 64, 128);
    return _mm256_cmpeq_epi32(_mm256_and_si256(_mm256_set1_epi32(static_cast<int>(mask.bits)), bit), bit);
  }

  PYKNOS_INLINE static Pack load(Uniform<float> pack) { return {_mm256_set1_ps(pack.value)}; }
  PYKNOS_INLINE static Pack load(Plain<float> pack) { return {_mm256_loadu_ps(pack.values)}; }
  PYKNOS_INLINE static Pack load(Plain<float> pack, SomeLanes mask) {
    return {_mm256_maskload_ps(pack.values, expand(mask))};
  }
  template <class At>
  PYKNOS_INLINE static Pack load(const Picked<float, At>& pack) {
    return {gather(pack)};
  }
  PYKNOS_INLINE static Pack load(FewCoded<float> pack) {
    const __m256i codes = _mm256_cvtepu8_epi32(_mm_cvtsi64_si128(load_unaligned<std::int64_t>(pack.codes)));
    return {_mm256_permutevar_ps(_mm256_broadcast_ps(reinterpret_cast<const __m128*>(pack.table)), codes)};
  }
  PYKNOS_INLINE static Pack keep(Pack a, SomeLanes mask) {
    return {_mm256_and_ps(a.all, _mm256_castsi256_ps(expand(mask)))};
  }
  PYKNOS_INLINE static Pack multiply_add(Pack a, Pack b, Pack c) { return {_mm256_fmadd_ps(a.all, b.all, c.all)}; }
  PYKNOS_INLINE static Pack multiply_add(__m128 a, __m128 b, Pack c) {
    return multiply_add(Pack{_mm256_zextps128_ps256(a)}, Pack{_mm256_zextps128_ps256(b)}, c);
  }
  PYKNOS_INLINE static Pack add(Pack a, Pack b) { return {_mm256_add_ps(a.all, b.all)}; }
  PYKNOS_INLINE static float total(Pack a) { return sum_of(a.all); }
  PYKNOS_INLINE static void store(float* to, Pack a) { _mm256_storeu_ps(to, a.all); }
};

/// Every mask of four 64-bit lanes.
struct HalfMasks {
  alignas(32) std::int64_t lanes[16][4] = {};

  constexpr HalfMasks() {
    for (int bits = 0; bits < 16; ++bits) {
      for (int lane = 0; lane < 4; ++lane) lanes[bits][lane] = -((bits >> lane) & 1);
    }
  }
};
inline constexpr HalfMasks half_masks;

template <>
struct Avx2<double> {
  using Scalar = double;
  struct Pack {
    __m256d low, high;
  };

  PYKNOS_INLINE static __m256i expand(SomeLanes mask, int lane) {
    return _mm256_load_si256(reinterpret_cast<const __m256i*>(half_masks.lanes[(mask.bits >> lane) & 15U]));
  }

  PYKNOS_INLINE static Pack load(Uniform<double> pack) {
    return {_mm256_set1_pd(pack.value), _mm256_set1_pd(pack.value)};
  }
  PYKNOS_INLINE static Pack load(Plain<double> pack) {
    return {_mm256_loadu_pd(pack.values), _mm256_loadu_pd(pack.values + 4)};
  }
  PYKNOS_INLINE static Pack load(Plain<double> pack, SomeLanes mask) {
    return {_mm256_maskload_pd(pack.values, expand(mask, 0)), _mm256_maskload_pd(pack.values + 4, expand(mask, 4))};
  }
  PYKNOS_INLINE static Pack load(Plain<double, float> pack) {
    return {_mm256_cvtps_pd(_mm_loadu_ps(pack.values)), _mm256_cvtps_pd(_mm_loadu_ps(pack.values + 4))};
  }
  PYKNOS_INLINE static Pack load(Plain<double, float> pack, SomeLanes mask) {
    const __m256 all = Avx2<float>::load(Plain<float>{pack.values}, mask).all;
    return {_mm256_cvtps_pd(_mm256_castps256_ps128(all)), _mm256_cvtps_pd(_mm256_extractf128_ps(all, 1))};
  }
  template <class At>
  PYKNOS_INLINE static Pack load(const Picked<double, At>& pack) {
    return {gather_half(pack, 0), gather_half(pack, 4)};
  }
  /// Each code becomes the places of its double's two halves.
  PYKNOS_INLINE static Pack load(FewCoded<double> pack) {
    const __m256i doubled = _mm256_slli_epi64(_mm256_set1_epi64x(load_unaligned<std::int64_t>(pack.codes)), 1);
    const auto half = [&](int c) PYKNOS_INLINED {
      const __m256i spread =
          _mm256_shuffle_epi8(doubled, _mm256_setr_epi32(c, c, c + 1, c + 1, c + 2, c + 2, c + 3, c + 3));
      const __m256i places = _mm256_or_si256(spread, _mm256_set1_epi64x(std::int64_t{1} << 32));
      return _mm256_castps_pd(_mm256_permutevar8x32_ps(_mm256_castpd_ps(_mm256_loadu_pd(pack.table)), places));
    };
    return {half(0), half(4)};
  }
  PYKNOS_INLINE static Pack keep(Pack a, SomeLanes mask) {
    return {_mm256_and_pd(a.low, _mm256_castsi256_pd(expand(mask, 0))),
            _mm256_and_pd(a.high, _mm256_castsi256_pd(expand(mask, 4)))};
  }
  PYKNOS_INLINE static Pack multiply_add(Pack a, Pack b, Pack c) {
    return {_mm256_fmadd_pd(a.low, b.low, c.low), _mm256_fmadd_pd(a.high, b.high, c.high)};
  }
  PYKNOS_INLINE static Pack multiply_add(__m256d a, __m256d b, Pack c) {
    return {_mm256_fmadd_pd(a, b, c.low), c.high};
  }
  PYKNOS_INLINE static Pack add(Pack a, Pack b) { return {_mm256_add_pd(a.low, b.low), _mm256_add_pd(a.high, b.high)}; }
  PYKNOS_INLINE static double total(Pack a) { return sum_of(_mm256_add_pd(a.low, a.high)); }
  PYKNOS_INLINE static void store(double* to, Pack a) {
    _mm256_storeu_pd(to, a.low);
    _mm256_storeu_pd(to + 4, a.high);
  }
};

}  // namespace x86

template <class Scalar>
using Avx2Lanes = x86::Lanes<x86::Avx2<Scalar>>;

}  // namespace pyknos::detail
