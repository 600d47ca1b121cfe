/// The multiplication of a tile that is one stencil.
///
/// Along neighbouring diagonals, most loads of x straddle two cache lines, and those bound the kernel. Here the three
/// diagonals of a line share one load, and add to three sums. The outer two belong to the rows after and before, and
/// are shifted and masked once for all lines.
#pragma once

#include <pyknos/core/detail/lanes/x86_register.hpp>
#include <pyknos/formats/detail/tiled/stencil.hpp>
#include <pyknos/matrix/detail/sum_rows.hpp>

namespace pyknos::detail {

template <class Lanes>
class StoreStencil {
 public:
  using Sum = typename Lanes::Sum;
  using Stencil = tiled::Stencil<const Sum*>;

  /// y starts at the tile's first row.
  PYKNOS_OUTLINE static void store(const Stencil stencil, int rows, Scaling<Sum> scaling, const Sum* x, Sum* y) {
    // A register of rows waits for the next one, whose first right sum is its last row's.
    Sums waiting{margin(stencil, x, -1, (stencil.sides[0].left & 1U) != 0), {}, {}};
    SomeLanes waiting_rights{};
    const auto finish = [&](int row, Register next_right, auto rights) PYKNOS_INLINED {
      waiting.middle.add(waiting.right.before(next_right), rights);
      Sum sums[Register::size];
      waiting.middle.store(sums);
      scaling.store(y + row, sums);
    };
    for (int first = 0; first < rows; first += height) {
      Sums sums[registers] = {};
      look_ahead(stencil, x + first, y + first);
      add_diagonals(stencil, x + first, sums);
      if (first > 0) finish(first - Register::size, sums[0].right, waiting_rights);
      const auto join = [&](auto lefts, auto rights) PYKNOS_INLINED {
        for_registers([&](int i, int lane) PYKNOS_INLINED {
          if (i > 0)
            finish(first + lane - Register::size, sums[i].right, tiled::lanes_from(rights, lane - Register::size));
          sums[i].middle.add(sums[i].left.after(waiting.left), tiled::lanes_from(lefts, lane));
          waiting = sums[i];
        });
      };
      const tiled::Sides sides = stencil.sides[first / tiled::diagonal_rows];
      const int shift = first % tiled::diagonal_rows;
      if ((sides.left & sides.right) == UINT32_MAX) {
        join(AllLanes(), AllLanes());
      } else {
        join(sides.left >> shift, sides.right >> shift);
      }
      waiting_rights = tiled::lanes_from(sides.right, shift + height - Register::size);
    }
    finish(rows - Register::size, margin(stencil, x + rows - 1, 1, waiting_rights.has(Register::size - 1)),
           waiting_rights);
  }

 private:
  using Register = x86::Register<Sum, alignof(typename Lanes::Pack)>;
  /// Their sums, a line's weights and x fill the sixteen that AVX2 has.
  static constexpr int registers = 4;
  static constexpr int height = registers * Register::size;

  /// By the row whose middle diagonals loaded the elements.
  struct Sums {
    Register left, middle, right;
  };

  template <class F>
  PYKNOS_INLINE static void for_registers(const F& f) {
    repeat<registers>(Constant<registers>(), [&](int i) PYKNOS_INLINED { f(i, i * Register::size); });
  }

  PYKNOS_INLINE static void look_ahead(const Stencil& stencil, const Sum* x, const Sum* y) {
    const std::int32_t last_line = stencil.columns[stencil.size.lines - 1];
    const std::int32_t last = stencil.columns[stencil.steps() - 1];
    for (int bytes = 0; bytes < registers * static_cast<int>(sizeof(Register)); bytes += 64) {
      prefetch(x + (last < last_line ? last_line : last), vector_prefetch_distance + bytes);
      prefetch(y, vector_prefetch_distance + bytes);
    }
  }

  PYKNOS_INLINE static void add_diagonals(const Stencil& stencil, const Sum* x, Sums (&sums)[registers]) {
    const std::int32_t* column = stencil.columns;
    const Sum* weight = stencil.weights;
    for (; column != stencil.columns + stencil.size.lines; ++column, weight += 3) {
      const Sum* at = x + *column;
      for_registers([&](int i, int lane) PYKNOS_INLINED {
        const Register elements = Register::load(at + lane);
        sums[i].left.multiply_add(Register::all(weight[0]), elements);
        sums[i].middle.multiply_add(Register::all(weight[1]), elements);
        sums[i].right.multiply_add(Register::all(weight[2]), elements);
      });
    }
    for (; column != stencil.columns + stencil.steps(); ++column, ++weight) {
      const Sum* at = x + *column;
      for_registers([&](int i, int lane) PYKNOS_INLINED {
        sums[i].middle.multiply_add(Register::all(*weight), Register::load(at + lane));
      });
    }
  }

  /// The sum on one side (-1 or 1) of the row that x has been moved on by, in every lane.
  PYKNOS_INLINE static Register margin(const Stencil& stencil, const Sum* x, int side, bool is_stored) {
    Register sum{};
    const int lines = is_stored ? stencil.size.lines : 0;
    const Sum* weight = stencil.weights + 1 + side;
    for (int i = 0; i < lines; ++i, weight += 3) {
      sum.multiply_add(Register::all(*weight), Register::all(x[stencil.columns[i] + side]));
    }
    return sum;
  }
};

}  // namespace pyknos::detail
