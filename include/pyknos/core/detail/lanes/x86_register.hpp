/// One register of consecutive elements, for a kernel that shifts them between lanes. Register{} is zero, and each has:
///
///   size                      its lanes
///   load(x), all(value)       elements, which then stay in the register; one value in every lane
///   multiply_add(a, b)        adds a * b
///   add(other, mask)          adds the lanes of the mask, of which only the lowest `size` bits count
///   after(previous)           its lanes moved up by one, with the last of `previous` in front
///   before(next)              its lanes moved down by one, with the first of `next` behind
#pragma once

#include <pyknos/core/detail/lanes/avx2.hpp>

namespace pyknos::detail::x86 {

/// GCC would load the value again in each instruction that uses it.
template <class T>
PYKNOS_INLINE T in_register(T value) {
  asm("" : "+v"(value));
  return value;
}

template <class Scalar, int Bytes>
struct Register;

template <>
struct Register<float, 32> {
  static constexpr int size = 8;
  __m256 lanes;

  PYKNOS_INLINE static Register load(const float* x) { return {in_register(_mm256_loadu_ps(x))}; }
  PYKNOS_INLINE static Register all(float value) { return {_mm256_set1_ps(value)}; }
  PYKNOS_INLINE void store(float* to) const { _mm256_storeu_ps(to, lanes); }
  PYKNOS_INLINE void multiply_add(Register a, Register b) { lanes = _mm256_fmadd_ps(a.lanes, b.lanes, lanes); }
  PYKNOS_INLINE void add(Register other, AllLanes /*mask*/) { lanes += other.lanes; }
  PYKNOS_INLINE void add(Register other, SomeLanes mask) {
    lanes = _mm256_add_ps(lanes, Avx2<float>::keep({other.lanes}, mask).all);
  }
  PYKNOS_INLINE Register after(Register previous) const {
    return {_mm256_castsi256_ps(_mm256_alignr_epi8(_mm256_castps_si256(lanes), previous.between(*this), 12))};
  }
  PYKNOS_INLINE Register before(Register next) const {
    return {_mm256_castsi256_ps(_mm256_alignr_epi8(between(next), _mm256_castps_si256(lanes), 4))};
  }

 private:
  PYKNOS_INLINE __m256i between(Register next) const {
    return _mm256_castps_si256(_mm256_permute2f128_ps(lanes, next.lanes, 0x21));
  }
};

template <>
struct Register<double, 32> {
  static constexpr int size = 4;
  __m256d lanes;

  PYKNOS_INLINE static Register load(const double* x) { return {in_register(_mm256_loadu_pd(x))}; }
  PYKNOS_INLINE static Register all(double value) { return {_mm256_set1_pd(value)}; }
  PYKNOS_INLINE void store(double* to) const { _mm256_storeu_pd(to, lanes); }
  PYKNOS_INLINE void multiply_add(Register a, Register b) { lanes = _mm256_fmadd_pd(a.lanes, b.lanes, lanes); }
  PYKNOS_INLINE void add(Register other, AllLanes /*mask*/) { lanes += other.lanes; }
  PYKNOS_INLINE void add(Register other, SomeLanes mask) {
    lanes = _mm256_add_pd(lanes, _mm256_and_pd(other.lanes, _mm256_castsi256_pd(Avx2<double>::expand(mask, 0))));
  }
  PYKNOS_INLINE Register after(Register previous) const {
    return {_mm256_shuffle_pd(previous.between(*this), lanes, 5)};
  }
  PYKNOS_INLINE Register before(Register next) const { return {_mm256_shuffle_pd(lanes, between(next), 5)}; }

 private:
  PYKNOS_INLINE __m256d between(Register next) const { return _mm256_permute2f128_pd(lanes, next.lanes, 0x21); }
};

#ifdef __AVX512F__
template <>
struct Register<double, 64> {
  static constexpr int size = 8;
  __m512d lanes;

  PYKNOS_INLINE static Register load(const double* x) { return {in_register(_mm512_loadu_pd(x))}; }
  PYKNOS_INLINE static Register all(double value) { return {_mm512_set1_pd(value)}; }
  PYKNOS_INLINE void store(double* to) const { _mm512_storeu_pd(to, lanes); }
  PYKNOS_INLINE void multiply_add(Register a, Register b) { lanes = _mm512_fmadd_pd(a.lanes, b.lanes, lanes); }
  PYKNOS_INLINE void add(Register other, AllLanes /*mask*/) { lanes += other.lanes; }
  PYKNOS_INLINE void add(Register other, SomeLanes mask) {
    lanes = _mm512_add_pd(lanes, _mm512_maskz_mov_pd(static_cast<__mmask8>(mask.bits), other.lanes));
  }
  PYKNOS_INLINE Register after(Register previous) const { return previous.from<size - 1>(*this); }
  PYKNOS_INLINE Register before(Register next) const { return from<1>(next); }

 private:
  template <int First>
  PYKNOS_INLINE Register from(Register next) const {
    return {
        _mm512_castsi512_pd(_mm512_alignr_epi64(_mm512_castpd_si512(next.lanes), _mm512_castpd_si512(lanes), First))};
  }
};
#endif

}  // namespace pyknos::detail::x86
