/// The x86 instructions behind a Register of complex numbers. Each number has its real part and then its imaginary part
/// in neighbouring lanes, as in memory.
#pragma once

#include <pyknos/core/detail/lanes/x86.hpp>
#include <pyknos/core/detail/numbers/complex.hpp>

namespace pyknos::detail::PYKNOS_SET {

// a * b + c, as (re a) * b + (im a) * (i b) + c.
PYKNOS_INLINE __m256d fused_complex(__m256d a, __m256d b, __m256d c) {
  const __m256d turned = _mm256_xor_pd(_mm256_permute_pd(b, 0x5), _mm256_setr_pd(-0.0, 0.0, -0.0, 0.0));
  return fused(_mm256_permute_pd(a, 0xF), turned, fused(_mm256_movedup_pd(a), b, c));
}
PYKNOS_INLINE __m256 fused_complex(__m256 a, __m256 b, __m256 c) {
  const __m256 signs = _mm256_setr_ps(-0.0F, 0.0F, -0.0F, 0.0F, -0.0F, 0.0F, -0.0F, 0.0F);
  const __m256 turned = _mm256_xor_ps(_mm256_permute_ps(b, 0xB1), signs);
  return fused(_mm256_movehdup_ps(a), turned, fused(_mm256_moveldup_ps(a), b, c));
}

// table[at[first + number]]
template <class At>
PYKNOS_INLINE void gather(__m256d& to, const Complex<double>* table, const At& at, int first) {
  to = _mm256_loadu2_m128d(&table[at[first + 1]].re, &table[at[first]].re);
}
template <class At>
PYKNOS_INLINE void gather(__m256& to, const Complex<float>* table, const At& at, int first) {
  const auto number = [&](int i) PYKNOS_INLINED { return load_unaligned<double>(table + at[first + i]); };
  to = _mm256_castpd_ps(_mm256_setr_pd(number(0), number(1), number(2), number(3)));
}

// table[at[first + number]] = each number
template <class At>
PYKNOS_INLINE void scatter(__m256d numbers, Complex<double>* table, const At& at, int first) {
  _mm256_storeu2_m128d(&table[at[first + 1]].re, &table[at[first]].re, numbers);
}
template <class At>
PYKNOS_INLINE void scatter(__m256 numbers, Complex<float>* table, const At& at, int first) {
  repeat<4>(Constant<4>(), [&](int i) PYKNOS_INLINED {
    const double number = _mm256_castps_pd(numbers)[i];
    memcpy(&table[at[first + i]].re, &number, sizeof(number));
  });
}

// The complex numbers that some deltas lead to.
PYKNOS_INLINE __m256d add_rotated_deltas(__m256d values, const std::int8_t* deltas) {
  const __m256i wide = _mm256_cvtepi8_epi64(load_deltas<4>(deltas));
  const __m256i distances = _mm256_or_si256(_mm256_srli_epi64(wide, 1), _mm256_slli_epi64(wide, 63));
  return _mm256_castsi256_pd(_mm256_add_epi64(_mm256_castpd_si256(values), distances));
}
PYKNOS_INLINE __m256 add_rotated_deltas(__m256 values, const std::int8_t* deltas) {
  const __m256i wide = _mm256_cvtepi8_epi32(load_deltas<8>(deltas));
  const __m256i distances = _mm256_or_si256(_mm256_srli_epi32(wide, 1), _mm256_slli_epi32(wide, 31));
  return _mm256_castsi256_ps(_mm256_add_epi32(_mm256_castps_si256(values), distances));
}

}  // namespace pyknos::detail::PYKNOS_SET
