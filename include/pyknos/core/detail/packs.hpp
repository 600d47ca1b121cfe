/// The vocabulary in which decoders talk to their consumers.
///
/// A pack is eight matrix entries, one a lane. A decoder does not expand a pack: it says where the eight rows, columns
/// and values are, with the small types below, and the consumer's lanes pick the best instruction for each. All of them
/// answer `[lane]`, so a consumer that wants single entries needs to know no more.
///
/// A strip is a sequence of packs that go to the same rows, so that their sums can stay in registers:
///
///   max_packs           a compile-time bound on `packs`
///   packs               how many sets of rows it has
///   rows(p)             the rows of set p, counted from the chunk's first
///   for_each_pack(f)    calls f(p, columns, values, mask)
#pragma once

#include <pyknos/core/detail/portability.hpp>

namespace pyknos::detail {

inline constexpr int pack_size = 8;

/// How far ahead of its use a stream is requested, in bytes.
inline constexpr int prefetch_distance = 1536;

/// Every lane holds an entry.
struct AllLanes {
  PYKNOS_INLINE static constexpr bool has(int /*lane*/) { return true; }
};

/// Lane i holds an entry if bit i is set.
struct SomeLanes {
  unsigned bits;
  PYKNOS_INLINE static SomeLanes first(int count) { return {(1U << count) - 1}; }
  PYKNOS_INLINE bool has(int lane) const { return ((bits >> lane) & 1U) != 0; }
};

/// first, first + 1, ...
struct Consecutive {
  std::int64_t first;
  PYKNOS_INLINE std::int64_t operator[](int lane) const { return first + lane; }
  PYKNOS_INLINE Consecutive operator+(std::int64_t n) const { return {first + n}; }
  PYKNOS_INLINE void prefetch() const {}
};

/// base + offsets[lane]. All eight must be valid indices, whatever the mask.
template <class Offset>
struct Offsets {
  std::int64_t base;
  const Offset* offsets;
  PYKNOS_INLINE std::int64_t operator[](int lane) const { return base + static_cast<std::int64_t>(offsets[lane]); }
  PYKNOS_INLINE Offsets operator+(std::int64_t n) const { return {base, offsets + n}; }
  PYKNOS_INLINE void prefetch() const { detail::prefetch(offsets, prefetch_distance / 2); }
};

/// The same in every lane.
template <class T>
struct Uniform {
  T value;
  PYKNOS_INLINE T operator[](int /*lane*/) const { return value; }
  PYKNOS_INLINE Uniform operator+(std::int64_t /*n*/) const { return *this; }
  PYKNOS_INLINE void prefetch() const {}
};

/// values[lane], stored as they are or in a narrower type. Lanes outside the mask are not read.
template <class T, class Stored = T>
struct Plain {
  const Stored* values;
  PYKNOS_INLINE T operator[](int lane) const { return static_cast<T>(values[lane]); }
  PYKNOS_INLINE Plain operator+(std::int64_t n) const { return {values + n}; }
  PYKNOS_INLINE void prefetch() const { detail::prefetch(values, prefetch_distance); }
};

/// table[codes[lane]]. All eight must be valid codes, whatever the mask.
template <class T, class Code>
struct Coded {
  const T* table;
  const Code* codes;
  PYKNOS_INLINE T operator[](int lane) const { return table[codes[lane]]; }
  PYKNOS_INLINE Coded operator+(std::int64_t n) const { return {table, codes + n}; }
  PYKNOS_INLINE void prefetch() const { detail::prefetch(codes, prefetch_distance / 2); }
};

/// Calls f with the most specific form of some values. Types that choose their form at run time overload this.
template <class Values, class F>
PYKNOS_INLINE void resolve(const Values& values, const F& f) {
  f(values);
}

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
    std::int64_t left = length;
    for (; left > pack_size; left -= pack_size) step(pack_size, AllLanes());
    if (left > 0) step(static_cast<int>(left), SomeLanes::first(static_cast<int>(left)));
  }
};

}  // namespace pyknos::detail
