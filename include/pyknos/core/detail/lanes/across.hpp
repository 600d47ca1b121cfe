/// Lanes for vectors that are stored row by row. Each vector has a lane, so an entry is decoded once for all
/// of them, and needs no gather. Needs AVX2 and FMA.
#pragma once

#include <pyknos/core/detail/lanes/avx2.hpp>

namespace pyknos::detail::x86 {

template <class Scalar, int Width>
struct Across;

template <>
struct Across<double, 4> {
  using Scalar = double;
  static constexpr int width = 4;
  __m256d all;

  PYKNOS_INLINE static Across load(const double* x, AllLanes /*vectors*/) { return {_mm256_loadu_pd(x)}; }
  PYKNOS_INLINE static Across load(const double* x, SomeLanes vectors) {
    return {_mm256_maskload_pd(x, Avx2<double>::expand(vectors, 0))};
  }
  PYKNOS_INLINE void operator+=(Across other) { all = _mm256_add_pd(all, other.all); }
  PYKNOS_INLINE void multiply_add(double value, Across x) { all = _mm256_fmadd_pd(_mm256_set1_pd(value), x.all, all); }
};

template <>
struct Across<float, 4> {
  using Scalar = float;
  static constexpr int width = 4;
  __m128 all;

  PYKNOS_INLINE static Across load(const float* x, AllLanes /*vectors*/) { return {_mm_loadu_ps(x)}; }
  PYKNOS_INLINE static Across load(const float* x, SomeLanes vectors) {
    return {_mm_maskload_ps(x, _mm256_castsi256_si128(Avx2<float>::expand(vectors)))};
  }
  PYKNOS_INLINE void operator+=(Across other) { all = _mm_add_ps(all, other.all); }
  PYKNOS_INLINE void multiply_add(float value, Across x) { all = _mm_fmadd_ps(_mm_set1_ps(value), x.all, all); }
};

/// Two registers. One of 512 bits gains 7% on Skylake, which does not pay for compiling the kernel again.
template <>
struct Across<double, 8> {
  using Scalar = double;
  static constexpr int width = 8;
  using Half = Across<double, 4>;
  Half low, high;

  PYKNOS_INLINE static Across load(const double* x, AllLanes vectors) {
    return {Half::load(x, vectors), Half::load(x + Half::width, vectors)};
  }
  PYKNOS_INLINE void operator+=(Across other) {
    low += other.low;
    high += other.high;
  }
  PYKNOS_INLINE void multiply_add(double value, Across x) {
    low.multiply_add(value, x.low);
    high.multiply_add(value, x.high);
  }
};

}  // namespace pyknos::detail::x86
