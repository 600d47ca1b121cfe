/// The x86 instructions behind a Register (see register.hpp), each overloaded for the registers that need it. Only a
/// source that is compiled for AVX2, FMA and F16C may include this. With AVX-512 F and VL as well, it adds a register
/// of 512 bits and uses mask registers. The two sets give the same bits.
#pragma once

#include <pyknos/core/detail/bytes/nearby.hpp>
#include <pyknos/core/detail/lanes/words.hpp>

#include <immintrin.h>

/// The namespace of all that is compiled for this source's instruction set. It keeps the linker from taking one set's
/// copy of an inline function for another's.
#ifdef __AVX512VL__
#define PYKNOS_SET avx512
#else
#define PYKNOS_SET avx2
#endif

namespace pyknos::detail::PYKNOS_SET {

#ifdef __AVX512VL__
inline constexpr int register_bytes = 64;
#else
inline constexpr int register_bytes = 32;
#endif

/// Makes the compiler keep a loaded value in its register. GCC would load it again in each instruction that uses it.
template <class Raw>
PYKNOS_INLINE Raw pinned(Raw value) {
  asm("" : "+v"(value));
  return value;
}

/// `to` need not be aligned for a register.
template <class Raw>
PYKNOS_INLINE void store_all(const Raw& lanes, void* to) {
  memcpy(to, &lanes, sizeof(lanes));
}

// a * b + c, rounded once.
PYKNOS_INLINE __m128 fused(__m128 a, __m128 b, __m128 c) { return _mm_fmadd_ps(a, b, c); }
PYKNOS_INLINE __m256 fused(__m256 a, __m256 b, __m256 c) { return _mm256_fmadd_ps(a, b, c); }
PYKNOS_INLINE __m256d fused(__m256d a, __m256d b, __m256d c) { return _mm256_fmadd_pd(a, b, c); }

/// Adds a * b to the lower half of c.
PYKNOS_INLINE __m256 fused(__m128 a, __m128 b, __m256 c) {
  return fused(_mm256_zextps128_ps256(a), _mm256_zextps128_ps256(b), c);
}

// The sum of all lanes. Each step adds the upper half to the lower one.
PYKNOS_INLINE double total(__m256d lanes) {
  const __m128d pair = _mm_add_pd(_mm256_castpd256_pd128(lanes), _mm256_extractf128_pd(lanes, 1));
  return _mm_cvtsd_f64(_mm_add_sd(pair, _mm_unpackhi_pd(pair, pair)));
}
PYKNOS_INLINE float total(__m256 lanes) {
  const __m128 four = _mm_add_ps(_mm256_castps256_ps128(lanes), _mm256_extractf128_ps(lanes, 1));
  const __m128 pair = _mm_add_ps(four, _mm_movehl_ps(four, four));
  return _mm_cvtss_f32(_mm_add_ss(pair, _mm_movehdup_ps(pair)));
}

/// Every mask of four 64-bit lanes.
struct MasksOfFour {
  alignas(32) std::int64_t lanes[16][4] = {};
  constexpr MasksOfFour() {
    for (int bits = 0; bits < 16; ++bits) {
      for (int lane = 0; lane < 4; ++lane) lanes[bits][lane] = -((bits >> lane) & 1);
    }
  }
};
inline constexpr MasksOfFour masks_of_four;

// A mask as a register, with all bits set in the lanes that it has.
PYKNOS_INLINE __m256i four_lanes(SomeLanes mask) {
  return _mm256_load_si256(reinterpret_cast<const __m256i*>(masks_of_four.lanes[mask.bits & 15U]));
}
PYKNOS_INLINE __m256i eight_lanes(SomeLanes mask) {
  const __m256i bit = _mm256_setr_epi32(1, 2, 4, 8, 16, 32, 64, 128);
  return _mm256_cmpeq_epi32(_mm256_and_si256(_mm256_set1_epi32(static_cast<int>(mask.bits)), bit), bit);
}

// `keep` clears the lanes outside a mask. `load_some` does not even read them.
PYKNOS_INLINE __m256d keep(__m256d a, SomeLanes mask) {
  return _mm256_and_pd(a, _mm256_castsi256_pd(four_lanes(mask)));
}
PYKNOS_INLINE void load_some(__m256d& to, const double* from, SomeLanes mask) {
  to = _mm256_maskload_pd(from, four_lanes(mask));
}
PYKNOS_INLINE void load_some(__m128& to, const float* from, SomeLanes mask) {
  to = _mm_maskload_ps(from, _mm256_castsi256_si128(eight_lanes(mask)));
}
#ifdef __AVX512VL__
PYKNOS_INLINE __mmask8 in_mask_register(SomeLanes mask) { return static_cast<__mmask8>(mask.bits); }
PYKNOS_INLINE __m256 keep(__m256 a, SomeLanes mask) { return _mm256_maskz_mov_ps(in_mask_register(mask), a); }
PYKNOS_INLINE void load_some(__m256& to, const float* from, SomeLanes mask) {
  to = _mm256_maskz_loadu_ps(in_mask_register(mask), from);
}
#else
PYKNOS_INLINE __m256 keep(__m256 a, SomeLanes mask) { return _mm256_and_ps(a, _mm256_castsi256_ps(eight_lanes(mask))); }
PYKNOS_INLINE void load_some(__m256& to, const float* from, SomeLanes mask) {
  to = _mm256_maskload_ps(from, eight_lanes(mask));
}
#endif

/// Floats as doubles.
PYKNOS_INLINE __m256d widened(__m128 floats) { return _mm256_cvtps_pd(floats); }

// IEEE binary16 numbers as floats.
PYKNOS_INLINE void convert_halves(__m128& to, const std::uint16_t* halves) {
  to = _mm_cvtph_ps(_mm_cvtsi64_si128(load_unaligned<std::int64_t>(halves)));
}
PYKNOS_INLINE void convert_halves(__m256& to, const std::uint16_t* halves) {
  to = _mm256_cvtph_ps(load_unaligned<__m128i>(halves));
}

// table[at[first + lane]]. These are single loads, since gather instructions are slower on AMD's cores, and on Intel's
// that have the Downfall microcode.
template <class At>
PYKNOS_INLINE void gather(__m256d& to, const double* table, const At& at, int first) {
  const __m128d low = _mm_loadh_pd(_mm_load_sd(table + at[first]), table + at[first + 1]);
  const __m128d high = _mm_loadh_pd(_mm_load_sd(table + at[first + 2]), table + at[first + 3]);
  to = _mm256_insertf128_pd(_mm256_castpd128_pd256(low), high, 1);
}
template <class At>
PYKNOS_INLINE void gather(__m128& to, const float* table, const At& at, int /*first*/) {
  to = _mm_setr_ps(table[at[0]], table[at[1]], table[at[2]], table[at[3]]);
}
template <class At>
PYKNOS_INLINE void gather(__m256& to, const float* table, const At& at, int /*first*/) {
  to = _mm256_setr_ps(table[at[0]], table[at[1]], table[at[2]], table[at[3]], table[at[4]], table[at[5]], table[at[6]],
                      table[at[7]]);
}

// Gathers two registers, where the second's elements follow the first's in the table. One load gets both.
template <class At>
PYKNOS_INLINE void gather_two(__m256d& firsts, __m256d& seconds, const double* table, const At& at, int /*first*/) {
  const __m256d evens = _mm256_loadu2_m128d(table + at[2], table + at[0]);
  const __m256d odds = _mm256_loadu2_m128d(table + at[3], table + at[1]);
  firsts = _mm256_unpacklo_pd(evens, odds);
  seconds = _mm256_unpackhi_pd(evens, odds);
}
template <class At>
PYKNOS_INLINE void gather_two(__m128& firsts, __m128& seconds, const float* table, const At& at, int /*first*/) {
  const auto two_lanes = [&](int lane) PYKNOS_INLINED {
    return _mm_castpd_ps(
        _mm_setr_pd(load_unaligned<double>(table + at[lane]), load_unaligned<double>(table + at[lane + 1])));
  };
  firsts = _mm_shuffle_ps(two_lanes(0), two_lanes(2), 0x88);
  seconds = _mm_shuffle_ps(two_lanes(0), two_lanes(2), 0xDD);
}

PYKNOS_INLINE __m128i eight_codes(const std::uint8_t* codes) {
  return _mm_cvtsi64_si128(load_unaligned<std::int64_t>(codes));
}

// Looks codes up in a table of four values, by one permutation of it.
PYKNOS_INLINE void look_up(__m256& to, FewCoded<float> pack, int /*first*/) {
  const __m256 table = _mm256_broadcast_ps(reinterpret_cast<const __m128*>(pack.table));
  to = _mm256_permutevar_ps(table, _mm256_cvtepu8_epi32(eight_codes(pack.codes)));
}
/// AVX2 permutes only 32-bit lanes, so code c becomes the places 2 c and 2 c + 1 of its double's halves.
PYKNOS_INLINE void look_up(__m256d& to, FewCoded<double> pack, int first) {
  const __m256i doubled = _mm256_slli_epi64(_mm256_set1_epi64x(load_unaligned<std::int64_t>(pack.codes)), 1);
  const __m256i from =
      _mm256_setr_epi32(first, first, first + 1, first + 1, first + 2, first + 2, first + 3, first + 3);
  const __m256i places = _mm256_or_si256(_mm256_shuffle_epi8(doubled, from), _mm256_set1_epi64x(std::int64_t{1} << 32));
  to = _mm256_castps_pd(_mm256_permutevar8x32_ps(_mm256_castpd_ps(_mm256_loadu_pd(pack.table)), places));
}

/// The lanes of `low` and then `high`, from lane First on. First is 1, or the last lane of `low`.
template <int First>
PYKNOS_INLINE __m256 window(__m256 low, __m256 high) {
  const __m256i middle = _mm256_castps_si256(_mm256_permute2f128_ps(low, high, 0x21));
  return _mm256_castsi256_ps(First == 1 ? _mm256_alignr_epi8(middle, _mm256_castps_si256(low), 4)
                                        : _mm256_alignr_epi8(_mm256_castps_si256(high), middle, 12));
}
template <int First>
PYKNOS_INLINE __m256d window(__m256d low, __m256d high) {
  const __m256d middle = _mm256_permute2f128_pd(low, high, 0x21);
  return First == 1 ? _mm256_shuffle_pd(low, middle, 5) : _mm256_shuffle_pd(middle, high, 5);
}

/// `Count` deltas (see nearby.hpp) in the lowest bytes of a register.
template <int Count>
PYKNOS_INLINE __m128i load_deltas(const std::int8_t* deltas) {
  static_assert(Count == 4 || Count == 8);
  if constexpr (Count == 4) return _mm_cvtsi32_si128(load_unaligned<std::int32_t>(deltas));
  return _mm_cvtsi64_si128(load_unaligned<std::int64_t>(deltas));
}

template <int Count>
PYKNOS_INLINE bool any_escape(const std::int8_t* deltas) {
  return _mm_movemask_epi8(_mm_cmpeq_epi8(load_deltas<Count>(deltas), _mm_set1_epi8(escape))) != 0;
}

// The real numbers that some deltas lead to.
PYKNOS_INLINE __m128 add_deltas(__m128 values, const std::int8_t* deltas) {
  return _mm_castsi128_ps(_mm_add_epi32(_mm_castps_si128(values), _mm_cvtepi8_epi32(load_deltas<4>(deltas))));
}
PYKNOS_INLINE __m256d add_deltas(__m256d values, const std::int8_t* deltas) {
  return _mm256_castsi256_pd(
      _mm256_add_epi64(_mm256_castpd_si256(values), _mm256_cvtepi8_epi64(load_deltas<4>(deltas))));
}

#ifdef __AVX512VL__
// The operations on real numbers again, for eight doubles.
PYKNOS_INLINE __m512d fused(__m512d a, __m512d b, __m512d c) { return _mm512_fmadd_pd(a, b, c); }
PYKNOS_INLINE __m512d fused(__m256d a, __m256d b, __m512d c) {
  return _mm512_mask3_fmadd_pd(_mm512_castpd256_pd512(a), _mm512_castpd256_pd512(b), c, 0x0F);
}
PYKNOS_INLINE double total(__m512d lanes) {
  return total(_mm256_add_pd(_mm512_castpd512_pd256(lanes), _mm512_extractf64x4_pd(lanes, 1)));
}
PYKNOS_INLINE __m512d keep(__m512d a, SomeLanes mask) { return _mm512_maskz_mov_pd(in_mask_register(mask), a); }
PYKNOS_INLINE void load_some(__m512d& to, const double* from, SomeLanes mask) {
  to = _mm512_maskz_loadu_pd(in_mask_register(mask), from);
}
PYKNOS_INLINE __m512d widened(__m256 floats) { return _mm512_cvtps_pd(floats); }
template <class At>
PYKNOS_INLINE void gather(__m512d& to, const double* table, const At& at, int /*first*/) {
  __m256d low, high;
  gather(low, table, at, 0);
  gather(high, table, at, 4);
  to = _mm512_insertf64x4(_mm512_castpd256_pd512(low), high, 1);
}
PYKNOS_INLINE void look_up(__m512d& to, FewCoded<double> pack, int /*first*/) {
  const __m512d table = _mm512_broadcast_f64x4(_mm256_loadu_pd(pack.table));
  to = _mm512_permutexvar_pd(_mm512_cvtepu8_epi64(eight_codes(pack.codes)), table);
}
template <int First>
PYKNOS_INLINE __m512d window(__m512d low, __m512d high) {
  return _mm512_castsi512_pd(_mm512_alignr_epi64(_mm512_castpd_si512(high), _mm512_castpd_si512(low), First));
}
#endif

/// PortableWords in one register.
class Words {
 public:
  PYKNOS_INLINE explicit Words(std::uint32_t start = 0) : sums_(_mm256_set1_epi32(static_cast<int>(start))) {}

  PYKNOS_INLINE SomeLanes add(const BitFields& fields) {
    const __m256i low = _mm256_srl_epi32(load(fields.low, fields.stride), _mm_cvtsi32_si128(fields.shift));
    const __m256i high = _mm256_sll_epi32(load(fields.high, fields.stride), _mm_cvtsi32_si128(32 - fields.shift));
    const __m256i all = _mm256_and_si256(_mm256_or_si256(low, high), _mm256_set1_epi32(static_cast<int>(fields.mask)));
    sums_ = _mm256_add_epi32(sums_, all);
    const int zeros = _mm256_movemask_ps(_mm256_castsi256_ps(_mm256_cmpeq_epi32(all, _mm256_setzero_si256())));
    return {static_cast<unsigned>(zeros) ^ 0xFFU};
  }

  /// Whether the indices are first(), first() + 1, ...
  PYKNOS_INLINE bool are_consecutive() const {
    const __m256i starts = _mm256_sub_epi32(sums_, _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7));
    const __m256i first = _mm256_broadcastd_epi32(_mm256_castsi256_si128(sums_));
    return _mm256_movemask_epi8(_mm256_cmpeq_epi32(starts, first)) == -1;
  }
  PYKNOS_INLINE std::int64_t first() const { return static_cast<std::uint32_t>(_mm256_cvtsi256_si32(sums_) - 1U); }

  PYKNOS_INLINE Offsets<std::uint32_t> indices(std::uint32_t* room) const {
    _mm256_storeu_si256(reinterpret_cast<__m256i*>(room), _mm256_max_epu32(sums_, _mm256_set1_epi32(1)));
    return {-1, room};
  }

 private:
  PYKNOS_INLINE static __m256i load(const std::uint32_t* words, int stride) {
    const auto* floats = reinterpret_cast<const float*>(words);
    if (stride == 1) return _mm256_castps_si256(_mm256_loadu_ps(floats));
    const __m256 evens = _mm256_shuffle_ps(_mm256_loadu_ps(floats), _mm256_loadu_ps(floats + 8), 0x88);
    return _mm256_permute4x64_epi64(_mm256_castps_si256(evens), 0xD8);
  }

  __m256i sums_;
};

}  // namespace pyknos::detail::PYKNOS_SET
