/// Lanes for vectors that are stored row by row. A register holds one element of up to four of them, so an entry is
/// decoded once for all four, and needs no gather. Needs AVX2 and FMA.
#pragma once

#include <pyknos/core/detail/lanes/avx2.hpp>

namespace pyknos::detail::x86 {

template <class Scalar>
struct Quad;

template <>
struct Quad<double> {
  __m256d all;

  PYKNOS_INLINE static Quad load(const double* x, AllLanes /*vectors*/) { return {_mm256_loadu_pd(x)}; }
  PYKNOS_INLINE static Quad load(const double* x, SomeLanes vectors) {
    return {_mm256_maskload_pd(x, Avx2<double>::expand(vectors, 0))};
  }
  PYKNOS_INLINE void operator+=(Quad other) { all = _mm256_add_pd(all, other.all); }
  PYKNOS_INLINE void multiply_add(double value, Quad x) { all = _mm256_fmadd_pd(_mm256_set1_pd(value), x.all, all); }
};

template <>
struct Quad<float> {
  __m128 all;

  PYKNOS_INLINE static Quad load(const float* x, AllLanes /*vectors*/) { return {_mm_loadu_ps(x)}; }
  PYKNOS_INLINE static Quad load(const float* x, SomeLanes vectors) {
    return {_mm_maskload_ps(x, _mm256_castsi256_si128(Avx2<float>::expand(vectors)))};
  }
  PYKNOS_INLINE void operator+=(Quad other) { all = _mm_add_ps(all, other.all); }
  PYKNOS_INLINE void multiply_add(float value, Quad x) { all = _mm_fmadd_ps(_mm_set1_ps(value), x.all, all); }
};

}  // namespace pyknos::detail::x86
