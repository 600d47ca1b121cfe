/// The tiled format's strips, other than its segments.
#pragma once

#include <pyknos/core/detail/packs/strips.hpp>
#include <pyknos/formats/detail/tiled/bytes.hpp>

namespace pyknos::detail::tiled {

/// Thirty-two consecutive rows. A step loads x straight, so it needs one index and no gather.
template <class Scalar, class Values, class Packs>
struct DiagonalsStrip {
  static constexpr int max_packs = diagonal_rows / pack_size;
  static constexpr bool follows_diagonals = true;
  Packs packs;
  const DiagonalsHeader* header;
  Values values;
  Plain<Scalar> table;
  int first_pack = 0;

  PYKNOS_INLINE Consecutive rows(int p) const {
    return {std::int64_t{header->first_row} + (first_pack + p) * pack_size};
  }

  PYKNOS_INLINE DiagonalsStrip<Scalar, Values, Constant<1>> only(int p) const { return {{}, header, values, table, p}; }

  PYKNOS_INLINE int words() const {
    int sum = 0;
    repeat<step_kinds>(Constant<step_kinds>(),
                       [&](int kind) PYKNOS_INLINED { sum += header->steps[kind] * words_in_step(kind); });
    return sum;
  }

  PYKNOS_INLINE int stored_values() const {
    int sum = 0;
    repeat<step_kinds>(Constant<step_kinds>(),
                       [&](int kind) PYKNOS_INLINED { sum += header->steps[kind] * values_in_step(kind); });
    return sum;
  }

  template <class F>
  PYKNOS_INLINE void for_each_pack(const F& f) const {
    for_each_pack(f, [](std::int64_t /*column*/) PYKNOS_INLINED { return true; });
  }

  /// A constant stencil streams no values, so it waits for x, which comes into the cache through its last diagonal.
  template <class X, class Y>
  friend PYKNOS_INLINE void prefetch_vectors(const DiagonalsStrip& strip, int /*key*/, const X* x, const Y* y) {
    const int steps = strip.header->steps[constant_full];
    const auto* columns = reinterpret_cast<const std::int32_t*>(strip.header + 1);
    if (steps > 0) prefetch_stream<diagonal_rows>(x + columns[steps - 1]);
    prefetch_rows(strip, y);
  }

  template <class F, class Wanted>
  PYKNOS_INLINE void for_each_pack(const F& f, const Wanted& wanted) const {
    const auto* word = reinterpret_cast<const std::int32_t*>(header + 1);
    Values v = values;
    prefetch(word, prefetch_distance / 2);
    steps<constant_full>(word, v, f, wanted);
    steps<constant_masked>(word, v, f, wanted);
    steps<varying_full>(word, v, f, wanted);
    steps<varying_masked>(word, v, f, wanted);
    steps<shared_full>(word, v, f, wanted);
    steps<shared_masked>(word, v, f, wanted);
  }

 private:
  template <StepKind Kind, class F, class Wanted>
  PYKNOS_INLINE void steps(const std::int32_t*& word, Values& v, const F& f, const Wanted& wanted) const {
    for (int left = header->steps[Kind]; left > 0; --left) {
      if (wanted(word[0])) {
        const auto all = values_of<Kind>(word, v);
        repeat<max_packs>(packs, [&](int p) PYKNOS_INLINED {
          const int lane = (first_pack + p) * pack_size;
          (all + lane).prefetch();
          f(p, Consecutive{word[0]} + lane, all + lane, mask_of<is_masked(Kind)>(word, lane));
        });
      }
      word += words_in_step(Kind);
      v = v + values_in_step(Kind);
    }
  }

  template <StepKind Kind>
  PYKNOS_INLINE auto values_of([[maybe_unused]] const std::int32_t* step, [[maybe_unused]] const Values& v) const {
    if constexpr (is_shared(Kind)) {
      return table + static_cast<std::uint32_t>(step[words_in_step(Kind) - 1]);
    } else if constexpr (values_in_step(Kind) == 1) {
      return FirstOf<Values>{v};
    } else {
      return v;
    }
  }

  template <bool IsMasked>
  PYKNOS_INLINE static auto mask_of([[maybe_unused]] const std::int32_t* step, [[maybe_unused]] int lane) {
    if constexpr (IsMasked) {
      return lanes_from(static_cast<std::uint32_t>(step[1]), lane);
    } else {
      return AllLanes();
    }
  }
};

/// Eight rows of descending length. Steps are full until the shortest row ends, and then lose lanes from the top.
template <class Offset, class Values>
struct SliceStrip {
  static constexpr int max_packs = 1;
  Constant<1> packs;
  const SliceHeader* header;
  std::int64_t base;
  Values values;

  PYKNOS_INLINE Offsets<std::uint8_t> rows(int /*p*/) const { return {0, header->rows}; }

  PYKNOS_INLINE int stored_values() const {
    const std::uint64_t pairs = (lengths() + (lengths() >> 8)) & 0x00FF00FF00FF00FFULL;
    return static_cast<int>(pairs * 0x0001000100010001ULL >> 48);
  }

  /// A slice's own rows are scattered, so the slices of a part ask for all rows between them, in order.
  template <class X, class Y>
  friend PYKNOS_INLINE void prefetch_vectors(const SliceStrip& /*strip*/, int item, const X* /*x*/, const Y* y) {
    prefetch(y + item * pack_size);
  }

  PYKNOS_INLINE bool is_sorted() const {
    for (int lane = 1; lane < pack_size; ++lane) {
      if (header->lengths[lane] > header->lengths[lane - 1]) return false;
    }
    return header->lengths[0] <= max_slice_length;
  }

  template <class F>
  PYKNOS_INLINE void for_each_pack(const F& f) const {
    Offsets<Offset> c{base, reinterpret_cast<const Offset*>(header + 1)};
    Values v = values;
    const auto step = [&](int count, auto mask) PYKNOS_INLINED {
      c.prefetch();
      v.prefetch();
      f(0, c, v, mask);
      c = c + pack_size;
      v = v + count;
    };
    int done = 0;
    for (; done < header->lengths[pack_size - 1]; ++done) step(pack_size, AllLanes());
    for (; done < header->lengths[0]; ++done) {
      const int count = rows_longer_than(done);
      step(count, SomeLanes::first(count));
    }
  }

 private:
  static constexpr std::uint64_t ones = 0x0101010101010101ULL;

  PYKNOS_INLINE std::uint64_t lengths() const { return load_unaligned<std::uint64_t>(header->lengths); }

  /// Compares all eight at once: lengths are below 128, so a byte's top bit can take the carry.
  PYKNOS_INLINE int rows_longer_than(int length) const {
    const std::uint64_t longer = ((lengths() + (max_slice_length - length) * ones) >> 7) & ones;
    return static_cast<int>(longer * ones >> 56);
  }
};

/// A node's own blocks: those on and above the diagonal, and any copies. A pack is one row of a block.
template <class Scalar, class Height>
struct OwnBlocksStrip {
  static constexpr int max_packs = max_segment_height;
  static constexpr bool has_dense_blocks = true;
  Height packs;
  NodeHeader node;
  const std::int32_t* columns;
  Plain<Scalar> table;
  const std::int32_t* end_of_indices;

  /// In a scattered numbering every block waits for x. So this asks for that of the nodes further on, taking each word
  /// of the indices for a column. Those that are headers do no harm.
  template <class X, class Y>
  friend PYKNOS_INLINE void prefetch_vectors(const OwnBlocksStrip& strip, int /*key*/, const X* x, const Y* y) {
    constexpr int ahead = 48;
    const int words = strip.node.own + static_cast<int>(sizeof(NodeHeader) / sizeof(std::int32_t));
    if (strip.node.mirrored == 0 && strip.end_of_indices - strip.columns >= ahead + words) {
      for (int i = 0; i < words; ++i) prefetch_element(x, strip.columns[ahead + i]);
    }
    prefetch_rows(strip, y);
  }

  PYKNOS_INLINE LeadingRows<Uniform<int>, Height> rows(int p) const { return {{node.first_row + p}, packs}; }
  PYKNOS_INLINE Plain<Scalar> block(int i) const { return table + node.place + i * packs * packs; }

  template <class F>
  PYKNOS_INLINE void for_each_block(const F& f) const {
    for (int i = 0; i < node.own; ++i) f(DenseBlock<Scalar>{node.first_row, columns[i], packs, block(i).values, false});
  }

  template <class F>
  PYKNOS_INLINE void for_each_pack(const F& f) const {
    prefetch(columns, prefetch_distance / 4);
    prefetch(columns, prefetch_distance / 4 + 64);
    for (int i = 0; i < node.own; ++i) {
      block(i).prefetch();
      if (packs * packs > pack_size) (block(i) + pack_size).prefetch();
      repeat<max_packs>(packs, [&](int p) PYKNOS_INLINED {
        f(p, Consecutive{columns[i]}, block(i) + p * packs, leading_lanes(packs));
      });
    }
  }
};

/// A node's other blocks. A pack is one column of a block, which is a row of the stored one.
template <class Scalar, class Height>
struct MirroredBlocksStrip {
  static constexpr int max_packs = 1;
  static constexpr int ways = constant_or<Height, 1>;
  static constexpr bool has_dense_blocks = true;
  Constant<1> packs;
  Height height;
  NodeHeader node;
  const Mirror* mirrors;
  Plain<Scalar> table;

  PYKNOS_INLINE LeadingRows<Consecutive, Height> rows(int /*p*/) const { return {{node.first_row}, height}; }
  PYKNOS_INLINE Plain<Scalar> block(int i) const { return table + mirrors[i].place; }

  /// The node's own blocks ask for its rows.
  template <class X, class Y>
  friend PYKNOS_INLINE void prefetch_vectors(const MirroredBlocksStrip&, int /*key*/, const X* /*x*/, const Y* /*y*/) {}

  template <class F>
  PYKNOS_INLINE void for_each_block(const F& f) const {
    for (int i = 0; i < node.mirrored; ++i)
      f(DenseBlock<Scalar>{node.first_row, mirrors[i].column, height, block(i).values, true});
  }

  template <class F>
  PYKNOS_INLINE void for_each_pack(const F& f) const {
    for (int i = 0; i < node.mirrored; ++i) {
      block(i).prefetch();  // In a wide band, the mirror images of later nodes follow it.
      repeat<max_segment_height>(height, [&](int j) PYKNOS_INLINED {
        f(j % ways, Uniform<std::int64_t>{std::int64_t{mirrors[i].column} + j}, block(i) + j * height,
          leading_lanes(height));
      });
    }
  }
};

}  // namespace pyknos::detail::tiled
