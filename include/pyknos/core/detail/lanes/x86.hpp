/// What the AVX2 and AVX-512 lanes share. Only a source file that is compiled for those may include this.
#pragma once

#include <pyknos/core/detail/packs.hpp>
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

// Gather instructions are slower than single loads on AMD's cores, and on Intel's that have the Downfall microcode.

template <class Code>
PYKNOS_INLINE __m256d gather_half(Coded<double, Code> pack, int lane) {
  const Positions<Code> at{pack.codes};
  const __m128d low = _mm_loadh_pd(_mm_load_sd(pack.table + at[lane]), pack.table + at[lane + 1]);
  const __m128d high = _mm_loadh_pd(_mm_load_sd(pack.table + at[lane + 2]), pack.table + at[lane + 3]);
  return _mm256_insertf128_pd(_mm256_castpd128_pd256(low), high, 1);
}

template <class Code>
PYKNOS_INLINE __m256 gather(Coded<float, Code> pack) {
  const Positions<Code> at{pack.codes};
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

/// The lanes interface (see portable.hpp) over a set of Registers. x must have stride 1.
template <class Registers>
struct Lanes {
  using Sum = typename Registers::Scalar;
  using Pack = typename Registers::Pack;
  static constexpr bool specialised = true;

  /// Both factors are zero outside the mask, so that no NaN or infinity there can reach a sum or raise a flag.
  template <class Values, class Columns, class Mask>
  PYKNOS_INLINE static void multiply_add(Pack& sum, Values values, Vector<const Sum> x, Columns columns, Mask mask) {
    sum = Registers::multiply_add(load(values, mask), load(elements(x.data, columns), mask), sum);
  }

  PYKNOS_INLINE static void add_to(Sum* sums, Consecutive rows, Pack sum) {
    Sum* first = sums + rows.first;
    Registers::store(first, Registers::add(Registers::load(Plain<Sum>{first}), sum));
  }

  PYKNOS_INLINE static void add_to(Sum* sums, Uniform<int> row, Pack sum) { sums[row.value] += Registers::total(sum); }

  template <class Offset>
  PYKNOS_INLINE static void add_to(Sum* sums, Offsets<Offset> rows, Pack sum) {
    Sum lane[pack_size];
    Registers::store(lane, sum);
    repeat<pack_size>(Constant<pack_size>(), [&](int i) PYKNOS_INLINED { sums[rows[i]] += lane[i]; });
  }

 private:
  PYKNOS_INLINE static Plain<Sum> elements(const Sum* x, Consecutive columns) { return {x + columns.first}; }

  template <class Offset>
  PYKNOS_INLINE static Coded<Sum, Offset> elements(const Sum* x, Offsets<Offset> columns) {
    return {x + columns.base, columns.offsets};
  }

  template <class Source>
  PYKNOS_INLINE static Pack load(Source source, AllLanes /*mask*/) {
    return Registers::load(source);
  }

  template <class Source>
  PYKNOS_INLINE static Pack load(Source source, SomeLanes mask) {
    return Registers::keep(Registers::load(source), mask);
  }

  template <class Stored>
  PYKNOS_INLINE static Pack load(Plain<Sum, Stored> source, SomeLanes mask) {
    return Registers::load(source, mask);
  }
};

}  // namespace pyknos::detail::x86
