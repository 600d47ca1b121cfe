/// A part in which every row is the one above, moved one column to the right. bytes.hpp has its layout.
#pragma once

#include <pyknos/core/detail/packs/strips.hpp>
#include <pyknos/formats/detail/tiled/bytes.hpp>

namespace pyknos::detail::tiled {

inline constexpr int points_per_line = 3;

/// One of the three diagonals of a line, as its distance from the middle one.
enum class Side { left = -1, middle = 0, right = 1 };

/// Some of a stencil's diagonals. Those from `begin` to `end` start in the columns stencil.columns[i] + shift.
struct Diagonals {
  int begin, end;
  int shift;
  int first_weight, weight_stride;

  PYKNOS_INLINE int weight_of(int i) const { return first_weight + (i - begin) * weight_stride; }
};

template <class Values>
struct Stencil {
  StencilHeader size;
  const std::int32_t* columns;
  const Sides* sides;
  Values weights;

  PYKNOS_INLINE int steps() const { return size.lines + size.singles; }
  PYKNOS_INLINE int points() const { return points_per_line * size.lines + size.singles; }

  /// The diagonals on one side of all lines.
  PYKNOS_INLINE Diagonals on(Side side) const {
    const auto shift = static_cast<int>(side);
    return {0, size.lines, shift, 1 + shift, points_per_line};
  }

  /// The diagonals that are in no line.
  PYKNOS_INLINE Diagonals singles() const { return {size.lines, steps(), 0, points_per_line * size.lines, 1}; }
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
    const auto hand_over = [&](Diagonals run, auto mask) PYKNOS_INLINED {
      for (int i = run.begin; i < run.end; ++i) {
        const Consecutive columns{std::int64_t{stencil.columns[i]} + item * diagonal_rows + run.shift};
        if (!wanted(columns.first)) continue;
        repeat<max_packs>(packs, [&](int p) PYKNOS_INLINED {
          const int lane = (first_pack + p) * pack_size;
          f(p, columns + lane, FirstOf<Values>{stencil.weights + run.weight_of(i)}, lanes_from(mask, lane));
        });
      }
    };
    PYKNOS_ROLLED
    for (int outer = 0; outer < 2; ++outer) {
      const Side side = outer == 0 ? Side::left : Side::right;
      const std::uint32_t rows = side == Side::left ? stencil.sides[item].left : stencil.sides[item].right;
      if (std::is_same_v<Packs, Constant<1>> && lanes_from(rows, first_pack * pack_size).bits == 0xFFU) {
        hand_over(stencil.on(side), AllLanes());
      } else {
        hand_over(stencil.on(side), rows);
      }
    }
    hand_over(stencil.on(Side::middle), AllLanes());
    hand_over(stencil.singles(), AllLanes());
  }
};

}  // namespace pyknos::detail::tiled
