/// The bit-representation-optimised formats. Each lane has a stream of bit fields, whose widths all lanes share, and
/// the streams are interleaved a symbol at a time. Neighbouring threads therefore read neighbouring words, and take the
/// same branches.
///
///   chunk    := slice...                          BRO-ELL: as many as cover the chunk's rows
///             | interval...  end                  BRO-COO
///             | slice...  interval...  end        BRO-HYB: the start of each row in a slice, the rest in intervals
///   slice    := SliceHeader  width:u8[steps]  padding  symbols[lanes]
///   interval := IntervalHeader  symbols[8]  column:u32[entries]  padding to a whole pack
///
/// A slice's fields are the gaps between a lane's columns, which count from one, so that 0 can mean padding. It stores
/// a value for every lane of every step. An interval's fields are the gaps between a lane's rows, from `first_row`.
/// Fields fill a symbol from its lowest bit. Tang et al., SC 2013.
#pragma once

#include <pyknos/core/detail/lanes/words.hpp>

namespace pyknos::detail::bro {

struct SliceHeader {
  std::uint32_t steps;
  std::uint16_t rows;
  std::uint8_t shift;  ///< A row has 2^shift lanes, which take its entries in turn.
  std::uint8_t wide;   ///< 1 for symbols of 64 bits, and 0 for 32.

  PYKNOS_INLINE int lanes() const { return round_up(rows << shift, pack_size); }
};

/// With no entries it ends the chunk.
struct IntervalHeader {
  std::uint32_t entries;
  std::uint8_t first_row;
  std::uint8_t last_row;
  std::uint8_t width;
  std::uint8_t wide;

  PYKNOS_INLINE std::int64_t steps() const { return round_up<std::int64_t>(entries, pack_size) / pack_size; }
};

/// Where the words of the lanes' streams lie.
struct Multiplex {
  std::int64_t lanes;
  int wide;

  PYKNOS_INLINE std::int64_t words(std::int64_t bits) const {
    return ((bits + (32 << wide) - 1) >> (5 + wide) << wide) * lanes;
  }

  /// The word that holds a bit of lane 0. That of lane i is i << wide further on.
  PYKNOS_INLINE std::int64_t word_of(std::int64_t bit) const {
    return (bit >> (5 + wide) << wide) * lanes + (bit >> 5 & wide);
  }

  PYKNOS_INLINE BitFields fields(const std::uint32_t* symbols, std::int64_t bit, int width) const {
    return {symbols + word_of(bit), symbols + word_of(bit + width - 1), 1 << wide, static_cast<int>(bit & 31),
            UINT32_MAX >> (32 - width)};
  }
};

/// Each of these two takes its bytes from a stream.
struct Slice {
  SliceHeader header;
  const std::uint8_t* widths;
  const std::uint32_t* symbols;

  template <class Stream>
  PYKNOS_INLINE explicit Slice(Stream& indices) : header(*indices.template take<SliceHeader>()) {
    Stream::expect(header.rows > 0 && header.shift <= 3 && header.wide <= 1, "a slice has an impossible shape");
    widths = indices.template take<std::uint8_t>(round_up<std::int64_t>(header.steps, 8));
    std::int64_t bits = 0;
    for (std::uint32_t step = 0; step < header.steps; ++step) {
      Stream::expect(widths[step] >= 1 && widths[step] <= 32, "a slice has an impossible width");
      bits += widths[step];
    }
    symbols = indices.template take<std::uint32_t>(multiplex().words(bits));
  }

  PYKNOS_INLINE Multiplex multiplex() const { return {header.lanes(), header.wide}; }
  PYKNOS_INLINE const std::uint32_t* symbols_of(int lane) const { return symbols + (lane << header.wide); }
  PYKNOS_INLINE std::int64_t values() const { return std::int64_t{header.steps} * header.lanes(); }
};

struct Interval {
  IntervalHeader header;
  const std::uint32_t* symbols = nullptr;
  const std::uint32_t* columns = nullptr;

  template <class Stream>
  PYKNOS_INLINE explicit Interval(Stream& indices) : header(*indices.template take<IntervalHeader>()) {
    if (header.entries == 0) return;
    Stream::expect(header.width <= 32 && header.wide <= 1, "an interval has an impossible width");
    symbols = indices.template take<std::uint32_t>(multiplex().words(header.steps() * header.width));
    columns = indices.template take<std::uint32_t>(header.steps() * pack_size);
  }

  PYKNOS_INLINE Multiplex multiplex() const { return {pack_size, header.wide}; }

  /// The width must not be 0.
  PYKNOS_INLINE BitFields row_gaps(std::int64_t step) const {
    return multiplex().fields(symbols, step * header.width, header.width);
  }
};

}  // namespace pyknos::detail::bro
