/// What the AVX2 and AVX-512 lanes share. Only a source file that is compiled for those may include this.
#pragma once

#include <pyknos/core/detail/lanes/words.hpp>
#include <pyknos/core/detail/vectors.hpp>

#include <immintrin.h>

#include <cstring>

namespace pyknos::detail::x86 {

/// Eight table positions in general registers. Narrow ones are loaded together and shifted apart, which leaves the
/// load ports to the table.
template <class Code>
struct Positions {
  static constexpr int per_word = sizeof(Code) == 1 ? 4 : 8 / static_cast<int>(sizeof(Code));
  const Code* codes;

  PYKNOS_INLINE std::uint64_t operator[](int lane) const {
    std::uint64_t word = 0;
    std::memcpy(&word, codes + lane / per_word * per_word, per_word * sizeof(Code));
    return static_cast<Code>(word >> (lane % per_word * 8 * sizeof(Code)));
  }
};

/// table[at[lane]]
template <class T, class At>
struct Picked {
  const T* table;
  At at;
};

// Gather instructions are slower than single loads on AMD's cores, and on Intel's that have the Downfall microcode.

template <class At>
PYKNOS_INLINE __m256d gather_half(const Picked<double, At>& pack, int lane) {
  const At& at = pack.at;
  const __m128d low = _mm_loadh_pd(_mm_load_sd(pack.table + at[lane]), pack.table + at[lane + 1]);
  const __m128d high = _mm_loadh_pd(_mm_load_sd(pack.table + at[lane + 2]), pack.table + at[lane + 3]);
  return _mm256_insertf128_pd(_mm256_castpd128_pd256(low), high, 1);
}

template <class At>
PYKNOS_INLINE __m256 gather(const Picked<float, At>& pack) {
  const At& at = pack.at;
  const float* table = pack.table;
  return _mm256_setr_ps(table[at[0]], table[at[1]], table[at[2]], table[at[3]], table[at[4]], table[at[5]],
                        table[at[6]], table[at[7]]);
}

PYKNOS_INLINE double sum_of(__m256d lanes) {
  const __m128d pair = _mm_add_pd(_mm256_castpd256_pd128(lanes), _mm256_extractf128_pd(lanes, 1));
  return _mm_cvtsd_f64(_mm_add_sd(pair, _mm_unpackhi_pd(pair, pair)));
}

PYKNOS_INLINE float sum_of(__m256 lanes) {
  const __m128 four = _mm_add_ps(_mm256_castps256_ps128(lanes), _mm256_extractf128_ps(lanes, 1));
  const __m128 pair = _mm_add_ps(four, _mm_movehl_ps(four, four));
  return _mm_cvtss_f32(_mm_add_ss(pair, _mm_movehdup_ps(pair)));
}

// Half packs. Of x, only the elements that are named may be read.

PYKNOS_INLINE __m256d load_half(const double* values) { return _mm256_loadu_pd(values); }
PYKNOS_INLINE __m128 load_half(const float* values) { return _mm_loadu_ps(values); }

PYKNOS_INLINE __m256d load_half(Uniform<double> x, int /*count*/) { return _mm256_set1_pd(x.value); }
PYKNOS_INLINE __m128 load_half(Uniform<float> x, int /*count*/) { return _mm_set1_ps(x.value); }

PYKNOS_INLINE __m256d load_half(Plain<double> x, int count) {
  return _mm256_maskload_pd(x.values,
                            _mm256_setr_epi64x(-1, count > 1 ? -1 : 0, count > 2 ? -1 : 0, count > 3 ? -1 : 0));
}

PYKNOS_INLINE __m128 load_half(Plain<float> x, int count) {
  return _mm_maskload_ps(x.values, _mm_setr_epi32(-1, count > 1 ? -1 : 0, count > 2 ? -1 : 0, count > 3 ? -1 : 0));
}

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

/// The lanes interface (see portable.hpp) over a set of Registers. x must have stride 1.
template <class Registers>
struct Lanes {
  using Sum = typename Registers::Scalar;
  using Pack = typename Registers::Pack;
  using Words = x86::Words;
  using Tag = Lanes;
  static constexpr bool specialised = true;

  /// Both factors are zero outside the mask, so that no NaN or infinity there can reach a sum or raise a flag.
  template <class Values, class Columns, class Mask>
  PYKNOS_INLINE static void multiply_add(Pack& sum, Values values, Vector<const Sum> x, Columns columns, Mask mask) {
    // Where values stream from memory, so does the leading edge of x.
    if constexpr (std::is_same_v<Columns, Consecutive> && std::is_same_v<Values, Plain<Sum>>)
      prefetch(x.data + columns.first, 512);
    sum = Registers::multiply_add(load(source(values), mask), load(elements(x.data, columns), mask), sum);
  }

  /// The surplus lanes of a half pack hold the products of neighbours, which add_to leaves out.
  template <class Columns, int Count>
  PYKNOS_INLINE static void multiply_add(Pack& sum, Plain<Sum> values, Vector<const Sum> x, Columns columns,
                                         LeadingLanes<Count> /*mask*/) {
    sum = Registers::multiply_add(load_half(values.values), load_half(elements(x.data, columns), Count), sum);
  }

  PYKNOS_INLINE static void add(Pack& sum, Pack other) { sum = Registers::add(sum, other); }
  PYKNOS_INLINE static void store(Sum* lanes, Pack sum) { Registers::store(lanes, sum); }

  template <class Rows, int Count>
  PYKNOS_INLINE static void add_to(Sum* sums, LeadingRows<Rows, Constant<Count>> leading, Pack sum) {
    Sum lane[pack_size];
    Registers::store(lane, sum);
    if constexpr (is_one_row<Rows>) {
      repeat<Count - 1>(Constant<Count - 1>(), [&](int i) PYKNOS_INLINED { lane[0] += lane[i + 1]; });
      sums[leading.rows[0]] += lane[0];
    } else {
      repeat<Count>(leading.count, [&](int i) PYKNOS_INLINED { sums[leading.rows[i]] += lane[i]; });
    }
  }

  PYKNOS_INLINE static void add_to(Sum* sums, Consecutive rows, Pack sum) {
    Sum* first = sums + rows.first;
    Registers::store(first, Registers::add(Registers::load(Plain<Sum>{first}), sum));
  }

  PYKNOS_INLINE static void add_to(Sum* sums, Uniform<int> row, Pack sum) { sums[row.value] += Registers::total(sum); }

  PYKNOS_INLINE static void add_to(Sum* sums, Grouped rows, Pack sum) {
    if (rows.shift == 0) return add_to(sums, Consecutive{rows.first}, sum);
    add_to<Grouped>(sums, rows, sum);
  }

  template <class Rows>
  PYKNOS_INLINE static void add_to(Sum* sums, Rows rows, Pack sum) {
    if (rows[0] == rows[pack_size - 1]) return add_to(sums, Uniform<int>{static_cast<int>(rows[0])}, sum);
    Sum lane[pack_size];
    Registers::store(lane, sum);
    repeat<pack_size>(Constant<pack_size>(), [&](int i) PYKNOS_INLINED { sums[rows[i]] += lane[i]; });
  }

 private:
  PYKNOS_INLINE static Plain<Sum> elements(const Sum* x, Consecutive columns) { return {x + columns.first}; }

  template <class Offset>
  PYKNOS_INLINE static Picked<Sum, Positions<Offset>> elements(const Sum* x, Offsets<Offset> columns) {
    return {x + columns.base, {columns.offsets}};
  }

  PYKNOS_INLINE static Uniform<Sum> elements(const Sum* x, Uniform<std::int64_t> column) { return {x[column.value]}; }

  template <class Columns>
  PYKNOS_INLINE static Picked<Sum, Columns> elements(const Sum* x, const Columns& columns) {
    return {x, columns};
  }

  template <class Values>
  PYKNOS_INLINE static Values source(Values values) {
    return values;
  }

  template <class Values>
  PYKNOS_INLINE static Uniform<Sum> source(FirstOf<Values> values) {
    return {values[0]};
  }

  template <class Code>
  PYKNOS_INLINE static Picked<Sum, Positions<Code>> source(Coded<Sum, Code> values) {
    return {values.table, {values.codes}};
  }

  template <class Source>
  PYKNOS_INLINE static Pack load(const Source& from, AllLanes /*mask*/) {
    return Registers::load(from);
  }

  template <class Source>
  PYKNOS_INLINE static Pack load(const Source& from, SomeLanes mask) {
    return Registers::keep(Registers::load(from), mask);
  }

  template <class Stored>
  PYKNOS_INLINE static Pack load(Plain<Sum, Stored> from, SomeLanes mask) {
    return Registers::load(from, mask);
  }
};

}  // namespace pyknos::detail::x86
