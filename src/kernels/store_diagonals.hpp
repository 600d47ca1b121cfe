/// The multiplication of a tile that is all diagonals, so that each strip finishes its rows.
#pragma once

#include <pyknos/formats/detail/tiled/tiled.hpp>
#include <pyknos/matrix/detail/product.hpp>
#include <pyknos/matrix/detail/sum_rows.hpp>

namespace pyknos::detail {

/// The consumer that takes each strip's sums from the registers to y. Diagonals cost so little a row that clearing,
/// filling and copying the sums of a whole chunk would take a third of its time.
template <class Lanes>
struct StoreDiagonals : ConsumerDefaults {
  static constexpr bool specialised = true;
  using Tag = Lanes;
  using Sum = typename Lanes::Sum;
  Scaling<Sum> scaling;
  const Sum* x;
  Sum* y;  ///< At the tile's first row.

  template <class Strip>
  PYKNOS_INLINE void operator()(const Strip& strip, int /*key*/) const {
    Sum* rows = y + strip.rows(0).first;
    look_ahead(strip, x);
    for (int i = 0; i < tiled::diagonal_rows; i += pack_size) prefetch(rows + i, vector_prefetch_distance);
    Sum sums[tiled::diagonal_rows];
    multiply_strip(Lanes(), strip, Vector<const Sum>{x, 1},
                   [&](int p, const auto& sum) PYKNOS_INLINED { Lanes::store(sums + p * pack_size, sum); });
    scaling.store(rows, sums);
  }
};

}  // namespace pyknos::detail
