/// A strip is a sequence of packs that go to the same rows, so that their sums can stay in registers:
///
///   max_packs           a compile-time bound on `packs`
///   packs               how many sets of rows it has
///   rows(p)             the rows of set p, counted from the chunk's first
///   for_each_pack(f)    calls f(p, columns, values, mask)
///
/// Lanes that share a row are neighbours.
#pragma once

#include <pyknos/core/detail/packs/packs.hpp>

namespace pyknos::detail {

/// Whether each step of a strip is a diagonal of consecutive rows. It then also has `only(p)`, the strip of one set of
/// rows, and `for_each_pack(f, wanted)`, which skips the diagonals for whose first column `wanted` is false.
template <class Strip, class = void>
inline constexpr bool follows_diagonals = false;
template <class Strip>
inline constexpr bool follows_diagonals<Strip, std::enable_if_t<Strip::follows_diagonals>> = true;

/// Whether a strip consists of square blocks of plain values. It then also has `for_each_block(f)`, which calls f with
/// each as a DenseBlock. The blocks of one set of rows come together.
template <class Strip, class = void>
inline constexpr bool has_dense_blocks = false;
template <class Strip>
inline constexpr bool has_dense_blocks<Strip, std::enable_if_t<Strip::has_dense_blocks>> = true;

template <class Scalar>
struct DenseBlock {
  int row;  ///< The first, counted from the chunk's.
  std::int64_t column;
  int height;
  const Scalar* values;  ///< Row by row, or column by column if it is transposed.
  bool transposed;
};

/// A strip of one set may number its packs 0 ... ways - 1 in turn, so that a kernel can keep that many sums and need
/// not wait for each addition. It does so only for consumers that are specialised.
template <class Strip, class = void>
inline constexpr int ways_of = 1;
template <class Strip>
inline constexpr int ways_of<Strip, std::void_t<decltype(Strip::ways)>> = Strip::ways;

/// Calls step(count, mask) for each pack of at least one entry. If a loop is to be specialised, all but its last step
/// are known to be full.
template <bool Specialised, class Step>
PYKNOS_INLINE void in_packs(std::int64_t entries, const Step& step) {
  if constexpr (Specialised) {
    for (; entries > pack_size; entries -= pack_size) step(pack_size, AllLanes());
    step(static_cast<int>(entries), SomeLanes::first(static_cast<int>(entries)));
  } else {
    PYKNOS_ROLLED
    for (; entries > 0; entries -= pack_size) {
      const auto count = static_cast<int>(lesser<std::int64_t>(entries, pack_size));
      step(count, SomeLanes::first(count));
    }
  }
}

/// The strip as one lane sees it. Strips that decode each lane separately overload this to leave out the others.
template <class Strip>
PYKNOS_INLINE const Strip& in_lane(const Strip& strip, int /*lane*/) {
  return strip;
}

/// Asks for a strip's rows of y, which starts at the chunk's first row.
template <class Strip, class Y>
PYKNOS_INLINE void prefetch_rows(const Strip& strip, const Y* y) {
  constexpr bool are_neighbours = is_one_row<decltype(strip.rows(0))>;
  repeat<Strip::max_packs>(strip.packs, [&](int p) PYKNOS_INLINED {
    if (p == 0 || !are_neighbours) prefetch(y + strip.rows(p)[0]);
  });
}

/// Kernels call this before they multiply a strip. A strip that knows better what x and y will be needed overloads it.
template <class Strip, class X, class Y>
PYKNOS_INLINE void prefetch_vectors(const Strip& strip, int /*key*/, const X* /*x*/, const Y* y) {
  prefetch_rows(strip, y);
}

/// A strip of one pack, for entries whose rows change from pack to pack.
template <class Rows, class Columns, class Values, class Mask>
struct SinglePack {
  static constexpr int max_packs = 1;
  Constant<1> packs;
  Rows lane_rows;
  Columns columns;
  Values values;
  Mask mask;

  PYKNOS_INLINE Rows rows(int /*p*/) const { return lane_rows; }

  template <class F>
  PYKNOS_INLINE void for_each_pack(const F& f) const {
    f(0, columns, values, mask);
  }
};

template <class Rows, class Columns, class Values, class Mask>
PYKNOS_INLINE SinglePack<Rows, Columns, Values, Mask> single_pack(Rows rows, Columns columns, Values values,
                                                                  Mask mask) {
  return {{}, rows, columns, values, mask};
}

/// A strip in one row, whose packs come from a function: packs_of(f) calls f(columns, values, mask).
template <class PacksOf>
struct OneRow {
  static constexpr int max_packs = 1;
  Constant<1> packs;
  int row;
  PacksOf packs_of;

  PYKNOS_INLINE Uniform<int> rows(int /*p*/) const { return {row}; }

  template <class F>
  PYKNOS_INLINE void for_each_pack(const F& f) const {
    packs_of([&](auto columns, auto values, auto mask) PYKNOS_INLINED { f(0, columns, values, mask); });
  }
};

/// A strip whose lanes lie along `packs` neighbouring rows that have the same columns. The values are interleaved by
/// pack: up to eight of the first row, then as many of the second, and so on.
template <class Columns, class Values, class Height = Constant<1>, int MaxHeight = 1>
struct RowStrip {
  static constexpr int max_packs = MaxHeight;
  Height packs;
  int first_row;
  std::int64_t length;
  Columns columns;
  Values values;

  PYKNOS_INLINE Uniform<int> rows(int p) const { return {first_row + p}; }

  template <class F>
  PYKNOS_INLINE void for_each_pack(const F& f) const {
    Columns c = columns;
    Values v = values;
    const auto step = [&](int count, auto mask) PYKNOS_INLINED {
      c.prefetch();
      repeat<max_packs>(packs, [&](int p) PYKNOS_INLINED {
        v.prefetch();
        f(p, c, v, mask);
        v = v + count;
      });
      c = c + pack_size;
    };
    if (length > 0) in_packs<true>(length, step);
  }
};

}  // namespace pyknos::detail
