/// A part in which every row is the one above, moved one column to the right. bytes.hpp has its layout.
#pragma once

#include <pyknos/formats/detail/tiled/bytes.hpp>

namespace pyknos::detail::tiled {

template <class Values>
struct Stencil {
  StencilHeader size;
  const std::int32_t* columns;
  const Sides* sides;
  Values weights;

  PYKNOS_INLINE int steps() const { return size.lines + size.singles; }
  PYKNOS_INLINE int points() const { return 3 * size.lines + size.singles; }
};

/// Thirty-two of its rows, as constant diagonals.
template <class Values, class Packs>
struct StencilStrip {
  static constexpr int max_packs = diagonal_rows / pack_size;
  static constexpr bool follows_diagonals = true;
  Packs packs;
  Stencil<Values> stencil;
  int item;
  int first_pack = 0;

  PYKNOS_INLINE Consecutive rows(int p) const { return {item * diagonal_rows + (first_pack + p) * pack_size}; }

  PYKNOS_INLINE StencilStrip<Values, Constant<1>> only(int p) const { return {{}, stencil, item, p}; }

  template <class F>
  PYKNOS_INLINE void for_each_pack(const F& f) const {
    for_each_pack(f, [](std::int64_t /*column*/) PYKNOS_INLINED { return true; });
  }

  template <class F, class Wanted>
  PYKNOS_INLINE void for_each_pack(const F& f, const Wanted& wanted) const {
    const auto diagonals = [&](int first, int end, int shift, int weight, int stride, auto mask) PYKNOS_INLINED {
      for (int i = first; i < end; ++i, weight += stride) {
        const Consecutive columns{std::int64_t{stencil.columns[i]} + item * diagonal_rows + shift};
        if (!wanted(columns.first)) continue;
        repeat<max_packs>(packs, [&](int p) PYKNOS_INLINED {
          const int lane = (first_pack + p) * pack_size;
          f(p, columns + lane, FirstOf<Values>{stencil.weights + weight}, lanes_from(mask, lane));
        });
      }
    };
    const int lines = stencil.size.lines;
    PYKNOS_ROLLED
    for (int shift = -1; shift <= 1; shift += 2) {
      const std::uint32_t rows = shift < 0 ? stencil.sides[item].left : stencil.sides[item].right;
      if (std::is_same_v<Packs, Constant<1>> && lanes_from(rows, first_pack * pack_size).bits == 0xFFU) {
        diagonals(0, lines, shift, shift < 0 ? 0 : 2, 3, AllLanes());
      } else {
        diagonals(0, lines, shift, shift < 0 ? 0 : 2, 3, rows);
      }
    }
    diagonals(0, lines, 0, 1, 3, AllLanes());
    diagonals(lines, stencil.steps(), 0, 3 * lines, 1, AllLanes());
  }
};

}  // namespace pyknos::detail::tiled
