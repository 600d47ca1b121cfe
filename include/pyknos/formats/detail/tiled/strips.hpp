/// The tiled format's strips whose lanes are rows. Its segments are RowStrips.
#pragma once

#include <pyknos/formats/detail/tiled/bytes.hpp>

namespace pyknos::detail::tiled {

/// Thirty-two consecutive rows. A step loads x straight, so it needs one index and no gather.
template <class Values, class Packs>
struct DiagonalsStrip {
  static constexpr int max_packs = diagonal_rows / pack_size;
  Packs packs;
  const DiagonalsHeader* header;
  Values values;

  PYKNOS_INLINE Consecutive rows(int p) const { return {std::int64_t{header->first_row} + p * pack_size}; }

  PYKNOS_INLINE int words() const {
    const auto* n = header->steps;
    return n[constant_full] + n[varying_full] + 2 * (n[constant_masked] + n[varying_masked]);
  }

  PYKNOS_INLINE int stored_values() const {
    const auto* n = header->steps;
    return n[constant_full] + n[constant_masked] + diagonal_rows * (n[varying_full] + n[varying_masked]);
  }

  template <class F>
  PYKNOS_INLINE void for_each_pack(const F& f) const {
    for_each_pack(f, [](std::int64_t /*column*/) PYKNOS_INLINED { return true; });
  }

  /// Only those of the steps for whose first column `wanted` is true.
  template <class F, class Wanted>
  PYKNOS_INLINE void for_each_pack(const F& f, const Wanted& wanted) const {
    const auto* word = reinterpret_cast<const std::int32_t*>(header + 1);
    Values v = values;
    prefetch(word, prefetch_distance / 2);
    steps<constant_full>(word, v, f, wanted);
    steps<constant_masked>(word, v, f, wanted);
    steps<varying_full>(word, v, f, wanted);
    steps<varying_masked>(word, v, f, wanted);
  }

 private:
  template <StepKind Kind, class F, class Wanted>
  PYKNOS_INLINE void steps(const std::int32_t*& word, Values& v, const F& f, const Wanted& wanted) const {
    constexpr bool constant = Kind == constant_full || Kind == constant_masked;
    constexpr bool masked = Kind == constant_masked || Kind == varying_masked;
    for (int left = header->steps[Kind]; left > 0; --left) {
      if (wanted(word[0])) {
        repeat<max_packs>(packs, [&](int p) PYKNOS_INLINED {
          const int lane = p * pack_size;
          f(p, Consecutive{word[0]} + lane, values_of<constant>(v, lane), mask_of<masked>(word, p));
        });
      }
      word += masked ? 2 : 1;
      v = v + (constant ? 1 : diagonal_rows);
    }
  }

  template <bool IsConstant>
  PYKNOS_INLINE static auto values_of(const Values& v, [[maybe_unused]] int lane) {
    if constexpr (IsConstant) {
      return FirstOf<Values>{v};
    } else {
      (v + lane).prefetch();
      return v + lane;
    }
  }

  template <bool IsMasked>
  PYKNOS_INLINE static auto mask_of([[maybe_unused]] const std::int32_t* step, [[maybe_unused]] int p) {
    if constexpr (IsMasked) {
      return SomeLanes{(static_cast<std::uint32_t>(step[1]) >> (p * pack_size)) & 0xFFU};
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

}  // namespace pyknos::detail::tiled
