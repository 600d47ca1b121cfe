/// The multiplication of one chunk, for any format and any lanes.
#pragma once

#include <pyknos/core/detail/packs/multiply_strip.hpp>
#include <pyknos/formats/detail/consumer.hpp>
#include <pyknos/formats/detail/product.hpp>

namespace pyknos::detail {

/// A pack that starts in a chunk's last row may add zeros to the sums after it.
inline constexpr int chunk_sums = max_chunk_rows + 32;
PYKNOS_INLINE constexpr int sums_to_clear(int rows) { return round_up(rows + pack_size, 32); }

/// The product whose rows a kernel of width 1 leaves in its sums.
template <class Sum>
Product<Sum> sums_of(Vector<const Sum> x) {
  return {Sum(1), {x.data, 0, 1, x.stride, 0}, Sum(0), {}, false};
}

/// The consumer that adds each strip's products to the sums of its rows.
template <class Lanes, class X>
struct SumRows : ConsumerDefaults {
  static constexpr bool specialised = Lanes::specialised;
  using Words = typename Lanes::Words;
  using Tag = typename Lanes::Tag;
  using Sum = typename Lanes::Sum;
  Lanes lanes;
  Vector<const X> x;
  Sum* sums;
  const Sum* y;  ///< Only prefetched. The sums stand in for a y that is absent or strided.
  bool is_started = false;

  PYKNOS_INLINE SumRows(Lanes with, const Product<Sum, X>& product, Sum* output, int rows)
      : lanes(with), x(product.x[0]), sums(output), y(product.y.stride == 1 ? product.y.data : output) {
    for (int row = 0; row < sums_to_clear(rows); ++row) sums[row] = Sum(0);
  }

  PYKNOS_INLINE bool has_first_part() const { return is_started; }

  template <class Strip>
  PYKNOS_INLINE void operator()(const Strip& strip, int key) const {
    prefetch_vectors(strip, key, x.data, y);
    multiply_strip(lanes, strip, x,
                   [&](int p, const auto& sum) PYKNOS_INLINED { lanes.add_to(sums, strip.rows(p), sum); });
  }
};

}  // namespace pyknos::detail
