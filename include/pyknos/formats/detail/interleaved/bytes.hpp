/// The bytes of the interleaved format, which is made for GPUs. A chunk is the work of one team, and has up to 256
/// lanes in slices of 32. A lane is a row, or an equal share of a long one. The lanes of a slice take their steps
/// together, and each step's columns and values lie side by side, so that neighbouring threads read neighbouring bytes.
/// A thread finds its slice's header by its number, and reads no other.
///
///   indices   := ChunkHeader  SliceHeader[slices]  followers:u8[lanes]?  exponent:i16[rows]?  slice...
///   slice     := Diagonal[steps]                                 32 consecutive rows that follow diagonals
///              | Lane[32]  start:u16[steps]  offset[slots]       any rows, the longest lanes first
///   values    := scalar[table_size]  value[...]  zero[7]?
///
/// A slice of diagonals has 32 values per step, or one if all of its diagonals are constant.
///
/// The other slices are not padded: lane i of a step has slot start + i, and a step has slots only for the lanes that
/// are long enough. A slot is a block of `width` neighbouring columns. It has the offset of the first from the slice's
/// base, in 16 or 32 bits, and `width` values, unless the whole slice has just one value.
///
/// A value is a scalar, a narrow one, or a code of 8 or 16 bits into the chunk's table, as in
/// codecs/detail/value_array.hpp. Or it is one half per part, which is multiplied by two to the power of its row's
/// exponent if the chunk has those.
#pragma once

#include <pyknos/codecs/detail/half.hpp>
#include <pyknos/codecs/detail/value_array.hpp>
#include <pyknos/formats/detail/work_list.hpp>

namespace pyknos::detail::interleaved {

inline constexpr unsigned slice_lanes = 32;

struct alignas(8) ChunkHeader {
  std::uint16_t lanes;
  std::uint8_t width;
  ValueKind values;
  std::uint16_t followers, exponents;  ///< Where they begin, in bytes from this header, or 0 if the chunk has none.
  std::uint64_t table_size;
};

enum class Columns : std::uint8_t { near, far, diagonals };

struct alignas(8) SliceHeader {
  std::uint32_t first_index;  ///< Bytes from the chunk's header.
  std::uint32_t first_value;  ///< Counted from the first after the table.
  std::uint32_t base;         ///< What is added to each offset, modulo 2^32. The lane is added too, for diagonals.
  std::uint8_t steps;
  Columns columns;
  std::uint8_t is_constant;
  std::uint8_t first_row;  ///< Of diagonals.
};

struct alignas(8) Diagonal {
  std::uint32_t offset;
  std::uint32_t lanes;  ///< A bit for each that has an entry.
};

struct alignas(2) Lane {
  std::uint8_t row;  ///< Counted from the chunk's first.
  std::uint8_t steps;
};

template <class Scalar>
using Values = AnyValues<Scalar, KindSet<ValueKind::narrow>>;

/// The one decoder of the format. With a checked Stream it throws unless all that it reads lies within the chunk.
template <class Stream = ChunkStream<false>>
class Chunk {
 public:
  PYKNOS_INLINE Chunk(const std::uint8_t* begin, const std::uint8_t* end)
      : header(*Stream(begin, end).template take<ChunkHeader>()), begin_(begin), end_(end) {}

  const ChunkHeader header;

  PYKNOS_INLINE int row(unsigned lane) const {
    const SliceHeader slice = slice_of(lane);
    if (slice.columns == Columns::diagonals) return static_cast<int>(slice.first_row + lane % slice_lanes);
    return element<Lane>(slice.first_index, lane % slice_lanes).row;
  }

  /// How many of the next lanes have the same row. The chunk must have that array.
  PYKNOS_INLINE int followers(unsigned lane) const { return element<std::uint8_t>(header.followers, lane); }

  /// Takes the chunk's stream of values.
  template <class Scalar>
  PYKNOS_INLINE Values<Scalar> values(Stream stream) const {
    const auto* table = stream.template take<Scalar>(static_cast<std::int64_t>(header.table_size));
    return {header.values, table, stream.peek()};
  }

  template <class Part>
  PYKNOS_INLINE Part scale(int row) const {
    return header.exponents == 0 ? Part(1) : power_of_two<Part>(element<std::int16_t>(header.exponents, row));
  }

  /// Calls f(column, place) for a lane's entries, where the place is the number of the value in the chunk. The usual
  /// width of 1 has a loop of its own if that is specialised.
  template <bool Specialised, class F>
  PYKNOS_INLINE void for_each_place(unsigned lane, const F& f) const {
    const SliceHeader slice = slice_of(lane);
    if (slice.columns == Columns::diagonals) return follow_diagonals(slice, lane % slice_lanes, f);
    const auto follow = [&](auto width) PYKNOS_INLINED {
      slice.columns == Columns::near ? follow_offsets<std::uint16_t>(slice, lane % slice_lanes, width, f)
                                     : follow_offsets<std::uint32_t>(slice, lane % slice_lanes, width, f);
    };
    if constexpr (Specialised) {
      if (header.width == 1) return follow(Constant<1>());
    }
    follow(int{header.width});
  }

 private:
  /// Element i of the array that begins so many bytes into the chunk.
  template <class T>
  PYKNOS_INLINE T element(std::uint32_t array, std::uint32_t i) const {
    Stream stream(begin_, end_);
    stream.template take<std::uint8_t>(array);
    return stream.template take<T>(std::int64_t{i} + 1)[i];
  }

  PYKNOS_INLINE SliceHeader slice_of(unsigned lane) const {
    return element<SliceHeader>(sizeof(ChunkHeader), lane / slice_lanes);
  }

  template <class F>
  PYKNOS_INLINE void follow_diagonals(SliceHeader slice, unsigned lane, const F& f) const {
    const std::uint32_t stride = slice.is_constant != 0 ? 1 : slice_lanes;
    std::uint32_t place = slice.first_value + (slice.is_constant != 0 ? 0 : lane);
    for (std::uint32_t step = 0; step < slice.steps; ++step, place += stride) {
      const auto diagonal = element<Diagonal>(slice.first_index, step);
      if ((diagonal.lanes & 1U << lane) != 0) f(slice.base + lane + diagonal.offset, place);
    }
  }

  template <class Offset, class Width, class F>
  PYKNOS_INLINE void follow_offsets(SliceHeader slice, unsigned lane, Width width, const F& f) const {
    const std::uint32_t starts = slice.first_index + slice_lanes * sizeof(Lane);
    const std::uint32_t offsets = starts + (slice.steps + 1U) / 2 * 4;
    const std::uint32_t block = width, stride = slice.is_constant != 0 ? 0 : 1;
    for (std::uint32_t step = 0, steps = element<Lane>(slice.first_index, lane).steps; step < steps; ++step) {
      const std::uint32_t slot = element<std::uint16_t>(starts, step) + lane;
      const std::uint32_t column = slice.base + element<Offset>(offsets, slot);
      PYKNOS_ROLLED
      for (std::uint32_t j = 0; j < block; ++j) f(column + j, slice.first_value + (slot * block + j) * stride);
    }
  }

  const std::uint8_t *begin_, *end_;
};

}  // namespace pyknos::detail::interleaved
