/// The vocabulary in which decoders talk to their consumers.
///
/// A pack is eight matrix entries, one a lane. A decoder does not expand a pack: it says where the eight rows, columns
/// and values are, with the small types below, and the consumer's lanes pick the best instruction for each. All of them
/// answer `[lane]`, so a consumer that wants single entries needs to know no more.
#pragma once

#include <pyknos/core/detail/portability.hpp>

namespace pyknos::detail {

inline constexpr int pack_size = 8;

/// How far ahead of its use a stream is requested, in bytes.
inline constexpr int prefetch_distance = 3072;
/// The prefetch distance for x and y, where a stencil streams them.
inline constexpr int vector_prefetch_distance = 2048;

/// Where a vector that is streamed will be by the time that a prefetch has arrived. It need not be mapped.
template <class T>
PYKNOS_INLINE const T* further_on(const T* elements) {
  return elements + vector_prefetch_distance / sizeof(T);
}

/// Asks for the elements that such a stream will need in place of the `Count` from here on.
template <int Count, class T>
PYKNOS_INLINE void prefetch_stream(const T* elements) {
  for (int bytes = 0; bytes < Count * static_cast<int>(sizeof(T)); bytes += 64) prefetch(further_on(elements), bytes);
}

/// Every lane holds an entry.
struct AllLanes {
  PYKNOS_INLINE static constexpr bool has(int /*lane*/) { return true; }
  PYKNOS_INLINE static constexpr int end() { return pack_size; }
};

/// Lane i holds an entry if bit i is set.
struct SomeLanes {
  unsigned bits;
  PYKNOS_INLINE static SomeLanes first(int count) { return {(1U << count) - 1}; }
  PYKNOS_INLINE bool has(int lane) const { return ((bits >> lane) & 1U) != 0; }
  /// No lane from this one on holds an entry.
  PYKNOS_INLINE int end() const { return bit_width(bits); }
};

PYKNOS_INLINE constexpr unsigned lane_bits(AllLanes /*mask*/) { return 0xFFU; }
PYKNOS_INLINE unsigned lane_bits(SomeLanes mask) { return mask.bits; }

/// So few lanes that half a pack will do. Lanes may compute all of that half with no mask, so it must have readable
/// values, and LeadingRows, which leave out the surplus.
template <int Count>
struct LeadingLanes : SomeLanes {
  static_assert(Count <= pack_size / 2);
  PYKNOS_INLINE static constexpr bool has(int lane) { return lane < Count; }
};

PYKNOS_INLINE SomeLanes leading_lanes(int count) { return SomeLanes::first(count); }
template <int Count>
PYKNOS_INLINE LeadingLanes<Count> leading_lanes(Constant<Count> /*count*/) {
  return {SomeLanes::first(Count)};
}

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

/// Equal steps up to the last lane, whose index the rest repeat.
template <class Stride>
struct Spaced {
  std::int64_t first;
  Stride stride;
  int last_lane;
  PYKNOS_INLINE std::int64_t operator[](int lane) const {
    return first + std::int64_t{lesser(lane, last_lane)} * stride;
  }
};

/// The rows of `count` lanes, the last of which the others repeat.
template <class Rows, class Count>
struct LeadingRows {
  Rows rows;
  Count count;
  PYKNOS_INLINE std::int64_t operator[](int lane) const { return rows[lesser(lane, count - 1)]; }
};

/// Consecutive rows that each have 2^shift lanes, up to the last lane.
struct Grouped {
  int first;
  int shift;
  int last_lane;
  PYKNOS_INLINE std::int64_t operator[](int lane) const { return first + (lesser(lane, last_lane) >> shift); }
};

/// Indices that the decoder has worked out. All eight must be valid, whatever the mask.
struct Listed {
  std::int64_t index[pack_size];
  PYKNOS_INLINE std::int64_t operator[](int lane) const { return index[lane]; }
};

/// One value in every lane.
template <class T>
struct Uniform {
  T value;
  PYKNOS_INLINE T operator[](int /*lane*/) const { return value; }
  PYKNOS_INLINE Uniform operator+(std::int64_t /*n*/) const { return *this; }
  PYKNOS_INLINE void prefetch() const {}
};

template <class Rows>
inline constexpr bool is_one_row = std::is_same_v<Rows, Uniform<int>>;
template <class Rows, class Count>
inline constexpr bool is_one_row<LeadingRows<Rows, Count>> = is_one_row<Rows>;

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

/// Codes into a table that is small enough for a register. All of its places must be readable.
template <class T>
struct FewCoded : Coded<T, std::uint8_t> {
  static constexpr int table_size = 4;
  PYKNOS_INLINE FewCoded operator+(std::int64_t n) const { return {{this->table, this->codes + n}}; }
};

/// values[0] in every lane.
template <class Values>
struct FirstOf {
  Values values;
  PYKNOS_INLINE auto operator[](int /*lane*/) const { return values[0]; }
  PYKNOS_INLINE FirstOf operator+(std::int64_t /*n*/) const { return *this; }
  PYKNOS_INLINE void prefetch() const {}
};

/// Calls f with the most specific form of some values. Types that choose their form at run time overload this.
template <class Values, class F>
PYKNOS_INLINE void resolve(const Values& values, const F& f) {
  f(values);
}

/// Unpacks values without a function, and so without a copy of it for each form. Such types overload this too.
template <class Values, class Room>
PYKNOS_INLINE const Values& unpacked(const Values& values, Room& /*room*/) {
  return values;
}
template <class Values, class Room>
PYKNOS_INLINE auto unpacked(const FirstOf<Values>& first, Room& /*room*/) {
  return Uniform<decltype(first[0])>{first[0]};
}

}  // namespace pyknos::detail
