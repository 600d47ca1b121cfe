/// The multiplication of a tile that is one stencil.
///
/// Along neighbouring diagonals, most loads of x straddle two cache lines, and those loads bound the kernel. So here
/// the three diagonals of a line share the load of the middle one. The element that is loaded for row i is also the
/// left neighbour of row i + 1 and the right neighbour of row i - 1. It is multiplied by all three weights, and goes
/// into three sums. When all lines are done, the outer two sums are shifted by one lane, to the rows that they belong
/// to. With four rows per register, the result for rows 4 to 7 is:
///
///              previous register |   this register    | next register
///     left        .   .   .   L3 | L4   L5   L6   .   |
///                               \|    \    \    \     |
///     middle                     | M4   M5   M6   M7  |                     y[i] = L[i - 1] + M[i] + R[i + 1]
///                                |    \    \    \    \|
///     right                      | .    R5   R6   R7  | R8  .   .   .
///
/// A register of rows can therefore be finished only once the next one has its sums. A row at the edge of the grid
/// lacks its left or its right diagonals, so that term is masked out after the shift.
///
/// If each line has the same weight on its left and its right, as with any isotropic operator, R is L.
#pragma once

#include <pyknos/core/detail/numbers/scaling.hpp>
#include <pyknos/formats/detail/tiled/stencil.hpp>

namespace pyknos::detail::tiled {

template <class Lanes>
class StoreStencil {
 public:
  using Sum = typename Lanes::Sum;
  using PlainStencil = Stencil<const Sum*>;

  /// y starts at the tile's first row.
  PYKNOS_OUTLINE static void store(const PlainStencil stencil, int rows, Scaling<Sum> scaling, const Sum* x, Sum* y) {
    // The register of rows that still lacks its right term, and which of its rows have one.
    Sums waiting{margin(stencil, x, Side::left, (stencil.sides[0].left & 1U) != 0), {}, {}};
    SomeLanes waiting_rights{};
    const auto finish_waiting = [&](int row, Register next_right, auto rights) PYKNOS_INLINED {
      waiting.middle += waiting.right.before(next_right).only(rights);
      Sum sums[size];
      waiting.middle.store(sums);
      scaling.template store<size>(y + row, sums);
    };
    const bool is_mirrored = has_mirrored_lines(stencil);
    for (int first = 0; first < rows; first += height) {
      Sums sums[registers] = {};
      prefetch_stream<height>(x + last_diagonal(stencil) + first);
      prefetch_stream<height>(y + first);
      is_mirrored ? add_lines<true>(stencil, x + first, sums) : add_lines<false>(stencil, x + first, sums);
      add_singles(stencil, x + first, sums);
      if (first > 0) finish_waiting(first - size, sums[0].right, waiting_rights);
      const auto shift_and_store = [&](auto lefts, auto rights) PYKNOS_INLINED {
        for_registers([&](int i, int lane) PYKNOS_INLINED {
          if (i > 0) finish_waiting(first + lane - size, sums[i].right, lanes_from(rights, lane - size));
          sums[i].middle += sums[i].left.after(waiting.left).only(lanes_from(lefts, lane));
          waiting = sums[i];
        });
      };
      const Sides sides = stencil.sides[first / diagonal_rows];
      const int first_bit = first % diagonal_rows;
      if ((sides.left & sides.right) == UINT32_MAX) {
        shift_and_store(AllLanes(), AllLanes());
      } else {
        shift_and_store(sides.left >> first_bit, sides.right >> first_bit);
      }
      waiting_rights = lanes_from(sides.right, first_bit + height - size);
    }
    finish_waiting(rows - size, margin(stencil, x + rows - 1, Side::right, waiting_rights.has(size - 1)),
                   waiting_rights);
  }

 private:
  using Register = typename Lanes::Native;
  static constexpr int size = Register::size;

  /// The registers of rows that are summed at once. Their sums, a line's weights and x fill the sixteen that AVX2 has.
  static constexpr int registers = 4;
  static constexpr int height = registers * size;

  /// L, M and R of the diagram.
  struct Sums {
    Register left, middle, right;
  };

  /// Calls f(register, its first lane).
  template <class F>
  PYKNOS_INLINE static void for_registers(const F& f) {
    repeat<registers>(Constant<registers>(), [&](int i) PYKNOS_INLINED { f(i, i * size); });
  }

  /// The diagonal that brings new elements of x into the cache.
  PYKNOS_INLINE static std::int32_t last_diagonal(const PlainStencil& stencil) {
    const std::int32_t last_line = stencil.columns[stencil.size.lines - 1];
    const std::int32_t last = stencil.columns[stencil.steps() - 1];
    return last < last_line ? last_line : last;
  }

  PYKNOS_INLINE static bool has_mirrored_lines(const PlainStencil& stencil) {
    bool all = true;
    for (int i = 0; i < stencil.size.lines; ++i)
      all &= stencil.weights[i * points_per_line] == stencil.weights[i * points_per_line + 2];
    return all;
  }

  template <bool IsMirrored>
  PYKNOS_INLINE static void add_lines(const PlainStencil& stencil, const Sum* x, Sums (&sums)[registers]) {
    const Sum* weight = stencil.weights;
    for (const std::int32_t* column = stencil.columns; column != stencil.columns + stencil.size.lines;
         ++column, weight += points_per_line) {
      const Sum* at = x + *column;
      for_registers([&](int i, int lane) PYKNOS_INLINED {
        const Register elements = Register::load(at + lane).kept();
        sums[i].left.multiply_add(Register::all(weight[0]), elements);
        sums[i].middle.multiply_add(Register::all(weight[1]), elements);
        if constexpr (!IsMirrored) sums[i].right.multiply_add(Register::all(weight[2]), elements);
      });
    }
    if constexpr (IsMirrored) for_registers([&](int i, int /*lane*/) PYKNOS_INLINED { sums[i].right = sums[i].left; });
  }

  PYKNOS_INLINE static void add_singles(const PlainStencil& stencil, const Sum* x, Sums (&sums)[registers]) {
    const Sum* weight = stencil.weights + stencil.size.lines * points_per_line;
    for (const std::int32_t* column = stencil.columns + stencil.size.lines; column != stencil.columns + stencil.steps();
         ++column, ++weight) {
      const Sum* at = x + *column;
      for_registers([&](int i, int lane) PYKNOS_INLINED {
        sums[i].middle.multiply_add(Register::all(*weight), Register::load(at + lane).kept());
      });
    }
  }

  /// The left term of the tile's first row or the right term of its last, which no register of the tile supplies. It
  /// is in every lane. x has been moved on by that row.
  PYKNOS_INLINE static Register margin(const PlainStencil& stencil, const Sum* x, Side side, bool is_stored) {
    Register sum{};
    const Diagonals run = stencil.on(side);
    const int lines = is_stored ? run.end : 0;
    for (int i = 0; i < lines; ++i) {
      sum.multiply_add(Register::all(stencil.weights[run.weight_of(i)]),
                       Register::all(x[stencil.columns[i] + run.shift]));
    }
    return sum;
  }
};

}  // namespace pyknos::detail::tiled
