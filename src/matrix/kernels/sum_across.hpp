/// The multiplication of one chunk by several vectors that are stored row by row. Each vector has a lane, so an entry
/// is decoded once for all of them, and needs no gather.
#pragma once

#include <pyknos/core/detail/lanes/register.hpp>
#include <pyknos/matrix/detail/host/sum_rows.hpp>

namespace pyknos::detail::PYKNOS_SET {

/// The consumer that adds each entry's products with some vectors to the sums of its row. Sum is a Register, and
/// `Which` a mask of its lanes.
template <class Sum, class Which>
struct SumAcross : ConsumerDefaults {
  static constexpr bool specialised = std::is_same_v<Which, AllLanes>;
  static constexpr bool unpacks_rare_values = true;
  using Words = PYKNOS_SET::Words;
  using Tag = SumAcross;
  using Scalar = typename Sum::Scalar;
  Which vectors;
  Vector<const Scalar> x;
  Sum* sums;
  Vectors<const Scalar> y;  ///< Only prefetched. The sums stand in for one that is absent.

  PYKNOS_INLINE SumAcross(Which lanes, const Product<Scalar>& product, Scalar* output, int rows)
      : vectors(lanes),
        x(product.x[0]),
        sums(reinterpret_cast<Sum*>(output)),
        y{product.y.count == 0 ? output : product.y.data, 0, 0, product.y.stride,
          product.y.count < Sum::size ? 0 : product.y.vector_stride} {
    for (int row = 0; row < sums_to_clear(rows); ++row) sums[row] = Sum();
  }

  template <class Strip>
  PYKNOS_INLINE void operator()(const Strip& strip, int /*key*/) const {
    if constexpr (is_one_row<decltype(strip.rows(0))>) {
      along_rows(strip);
    } else if constexpr (follows_diagonals<Strip>) {
      const int packs = strip.packs;  // The registers hold the sums of one set of rows at a time.
      PYKNOS_ROLLED
      for (int p = 0; p < packs; ++p) down_rows(strip.only(p));
    } else {
      down_rows(strip);
    }
  }

 private:
  /// The rows take turns at the vectors, so that between them they ask for all of y in either layout.
  PYKNOS_INLINE void fetch(std::int64_t row) const { prefetch(&y[row & (Sum::size - 1)][row]); }

  /// Each row has just enough sums to hide the latency of an addition.
  template <class Strip>
  PYKNOS_INLINE void along_rows(const Strip& strip) const {
    constexpr int ways = std::is_same_v<decltype(strip.packs), Constant<1>> ? 16 / Sum::size : 8 / Sum::size;
    Sum sum[Strip::max_packs][ways] = {};
    repeat<Strip::max_packs>(strip.packs, [&](int p) PYKNOS_INLINED { fetch(strip.rows(p)[0]); });
    strip.for_each_pack([&](int p, const auto& columns, const auto& values, auto mask)
                            PYKNOS_INLINED { multiply_add(sum[p], values, columns, mask); });
    repeat<Strip::max_packs>(strip.packs, [&](int p) PYKNOS_INLINED {
      repeat<ways - 1>(Constant<ways - 1>(), [&](int i) PYKNOS_INLINED { sum[p][0] += sum[p][i + 1]; });
      sums[strip.rows(p)[0]] += sum[p][0];
    });
  }

  template <class Strip>
  PYKNOS_INLINE void down_rows(const Strip& strip) const {
    static_assert(decltype(strip.packs)::value == 1);
    Sum sum[pack_size] = {};
    const auto rows = strip.rows(0);
    for_lanes(rows, [&](int i) PYKNOS_INLINED { fetch(rows[i]); });
    strip.for_each_pack([&](int /*p*/, const auto& columns, const auto& values, auto mask)
                            PYKNOS_INLINED { multiply_add(sum, values, columns, mask); });
    for_lanes(rows, [&](int i) PYKNOS_INLINED { sums[rows[i]] += sum[i]; });
  }

  template <int Ways, class Values, class Columns, class Mask>
  PYKNOS_INLINE void multiply_add(Sum (&sum)[Ways], const Values& values, const Columns& columns, Mask mask) const {
    Scalar room[pack_size];
    const auto pack = unpacked(values, room);
    for_lanes(mask, [&](int i) PYKNOS_INLINED {
      if (mask.has(i)) sum[i % Ways].multiply_add(Sum::all(pack[i]), Sum::load(&x[columns[i]], vectors));
    });
  }

  template <class Any, class F>
  PYKNOS_INLINE static void for_lanes(const Any& /*lanes*/, const F& f) {
    repeat<pack_size>(Constant<pack_size>(), f);
  }

  template <class Rows, class Count, class F>
  PYKNOS_INLINE static void for_lanes(const LeadingRows<Rows, Count>& leading, const F& f) {
    repeat<pack_size / 2>(leading.count, f);
  }
};

}  // namespace pyknos::detail::PYKNOS_SET
