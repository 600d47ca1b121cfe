/// Lanes for vectors that are stored row by row. A register holds one element of up to four of them, so an entry is
/// decoded once for all four, and needs no gather. Needs AVX2 and FMA.
#pragma once

#include <pyknos/core/detail/lanes/avx2.hpp>

namespace pyknos::detail::x86 {

template <class Registers>
struct Quad;

template <>
struct Quad<Avx2<double>> {
  __m256d all;

  Quad() = default;
  PYKNOS_INLINE explicit Quad(int /*zero*/) : all(_mm256_setzero_pd()) {}
  PYKNOS_INLINE void operator+=(Quad other) { all = _mm256_add_pd(all, other.all); }
  PYKNOS_INLINE void multiply_add(double value, const double* x, SomeLanes vectors) {
    all = _mm256_fmadd_pd(_mm256_set1_pd(value), _mm256_maskload_pd(x, Avx2<double>::expand(vectors, 0)), all);
  }
};

template <>
struct Quad<Avx2<float>> {
  __m128 all;

  Quad() = default;
  PYKNOS_INLINE explicit Quad(int /*zero*/) : all(_mm_setzero_ps()) {}
  PYKNOS_INLINE void operator+=(Quad other) { all = _mm_add_ps(all, other.all); }
  PYKNOS_INLINE void multiply_add(float value, const float* x, SomeLanes vectors) {
    all =
        _mm_fmadd_ps(_mm_set1_ps(value), _mm_maskload_ps(x, _mm256_castsi256_si128(Avx2<float>::expand(vectors))), all);
  }
};

/// The lanes interface (see portable.hpp), with a Quad for each sum.
template <class Registers>
struct AcrossLanes {
  using Sum = Quad<Registers>;
  struct Pack {
    Sum lane[pack_size];
  };
  using Words = x86::Words;
  using Tag = AcrossLanes;
  static constexpr bool specialised = false;

  SomeLanes vectors;

  template <class Values, class X, class Columns, class Mask>
  PYKNOS_INLINE void multiply_add(Pack& sum, const Values& values, Vector<X> x, const Columns& columns,
                                  Mask mask) const {
    resolve(values, [&](auto resolved) PYKNOS_INLINED {
      for_lanes([&](int i) PYKNOS_INLINED {
        if (mask.has(i)) sum.lane[i].multiply_add(resolved[i], &x[columns[i]], vectors);
      });
    });
  }

  template <class Rows>
  PYKNOS_INLINE static void add_to(Sum* sums, Rows rows, const Pack& sum) {
    for_lanes([&](int i) PYKNOS_INLINED { sums[rows[i]] += sum.lane[i]; });
  }

  PYKNOS_INLINE static void add_to(Sum* sums, Uniform<int> row, Pack sum) {
    repeat<4>(Constant<4>(), [&](int i) PYKNOS_INLINED { sum.lane[i] += sum.lane[i + 4]; });
    repeat<2>(Constant<2>(), [&](int i) PYKNOS_INLINED { sum.lane[i] += sum.lane[i + 2]; });
    sum.lane[0] += sum.lane[1];
    sums[row.value] += sum.lane[0];
  }

 private:
  template <class F>
  PYKNOS_INLINE static void for_lanes(const F& f) {
    repeat<pack_size>(Constant<pack_size>(), f);
  }
};

}  // namespace pyknos::detail::x86
