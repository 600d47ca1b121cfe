/// The multiplication that one CPU thread runs, for any format and any lanes.
#pragma once

#include <pyknos/core/detail/packs.hpp>
#include <pyknos/formats/detail/layout.hpp>
#include <pyknos/matrix/detail/product.hpp>

namespace pyknos::detail {

/// Multiplies a strip in registers, then calls finish(p, sum) for each of its sets of rows.
template <class Lanes, class Strip, class X, class Finish>
PYKNOS_INLINE void multiply_strip(const Lanes& lanes, const Strip& strip, Vector<X> x, const Finish& finish) {
  typename Lanes::Pack sum[Strip::max_packs];
  repeat<Strip::max_packs>(strip.packs, [&](int p) PYKNOS_INLINED { sum[p] = typename Lanes::Pack(); });
  strip.for_each_pack([&](int p, auto columns, auto values, auto mask)
                          PYKNOS_INLINED { lanes.multiply_add(sum[p], values, x, columns, mask); });
  repeat<Strip::max_packs>(strip.packs, [&](int p) PYKNOS_INLINED { finish(p, sum[p]); });
}

/// The consumer that adds each strip's products to the sums of its rows.
template <class Lanes, class X>
struct SumRows {
  static constexpr bool specialised = Lanes::specialised;
  Lanes lanes;
  Vector<X> x;
  typename Lanes::Sum* sums;

  template <class Strip>
  PYKNOS_INLINE void operator()(const Strip& strip, int /*key*/) const {
    multiply_strip(lanes, strip, x,
                   [&](int p, const auto& sum) PYKNOS_INLINED { lanes.add_to(sums, strip.rows(p), sum); });
  }
  PYKNOS_INLINE void barrier() const {}
};

/// Some chunks, and where the pieces of cut rows leave their sums: at [chunk * vectors + vector].
template <class Sum>
struct ChunkRange {
  std::int64_t begin;
  std::int64_t end;
  Sum* piece_sums;
};

/// A chunk is multiplied by every vector while it is in cache.
template <class Decoder, class Scalar, class Lanes, class Product>
void multiply_chunks(const Encoding& matrix, const Lanes lanes, const Product product,
                     const ChunkRange<typename Lanes::Sum> range) {
  using Sum = typename Lanes::Sum;
  alignas(64) Sum sums[max_chunk_rows];
  for (std::int64_t chunk = range.begin; chunk < range.end; ++chunk) {
    const int rows = matrix.rows_in(chunk);
    const bool is_piece = matrix.is_continued(chunk) || matrix.continues(chunk);
    for (std::int64_t k = 0; k < product.y.count; ++k) {
      const std::int64_t stride = product.y.stride;
      auto* y = &product.y[k][matrix.first_row(chunk)];
      for (int row = 0; row < rows; row += pack_size) prefetch(y + row * stride);
      for (int row = 0; row < round_up(rows, 32); ++row) sums[row] = Sum(0);
      using X = std::remove_pointer_t<decltype(product.x.data)>;
      Decoder::template decode<Scalar>(matrix, chunk, SumRows<Lanes, X>{lanes, product.x[k], sums});
      if (is_piece) {
        range.piece_sums[chunk * product.y.count + k] = sums[0];
      } else if (stride == 1) {
        for (int row = 0; row < rows; ++row) product.store(y[row], sums[row]);
      } else {
        for (int row = 0; row < rows; ++row) product.store(y[row * stride], sums[row]);
      }
    }
  }
}

}  // namespace pyknos::detail
