/// The multiplication of a tile that is all diagonals, so that each strip finishes its rows.
#pragma once

#include <pyknos/core/detail/numbers/scaling.hpp>
#include <pyknos/core/detail/packs/multiply_strip.hpp>
#include <pyknos/formats/detail/consumer.hpp>
#include <pyknos/formats/detail/tiled/strips.hpp>

namespace pyknos::detail::tiled {

/// The consumer that takes each strip's sums from the registers to y. Diagonals cost so little per row that clearing,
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
  PYKNOS_INLINE void operator()(const Strip& strip, int key) const {
    prefetch_vectors(strip, key, x, further_on(y));
    Sum sums[diagonal_rows];
    multiply_strip(Lanes(), strip, Vector<const Sum>{x, 1},
                   [&](int p, const auto& sum) PYKNOS_INLINED { sum.store(sums + p * pack_size); });
    scaling.template store<diagonal_rows>(y + strip.rows(0).first, sums);
  }
};

}  // namespace pyknos::detail::tiled
