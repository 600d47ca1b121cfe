/// The bytes of the sliced format, which is quick to write and fills whole registers with 16-bit values. The levels of
/// a multigrid are stored in it.
///
/// A chunk's rows are sorted by length and dealt into slices of eight lanes. A lane is one row, or up to six
/// neighbouring rows with the same columns. In each step, every lane has one block of `height` rows and `width`
/// neighbouring columns. A row that is far longer than the others is spread over all lanes of a slice of its own.
///
///   indices := slices:u64  SliceHeader[slices]  columns[slices]
///   columns := offset:u16[steps][8] | offset:u32[steps][8]     the first column of each block, less `base`
///            | offset:u32[steps]                               lane 0's, if lane i has that column plus i
///   values  := (scale:real[height][8]?  value[steps][width][height][8])[slices]
///
/// A value is a scalar, or one half per part (see codecs/detail/half.hpp). A slice of halves has scales unless all
/// would be 1. A lane that ends before its slice does is padded with zeros in one of the slice's columns.
#pragma once

#include <pyknos/codecs/detail/half.hpp>
#include <pyknos/core/detail/packs/packs.hpp>
#include <pyknos/formats/detail/layout.hpp>

namespace pyknos::detail::sliced {

enum class Columns : std::uint8_t { near, far, diagonal };

inline constexpr std::int64_t max_steps = (1 << 23) - 1;
inline constexpr int max_height = 6;

/// The heights and widths that blocks may have.
PYKNOS_INLINE constexpr bool is_side(int side) { return side >= 1 && side <= max_height && side != 5; }

/// The `missing` of a lane that holds nothing. It repeats the row of the lane before it.
inline constexpr std::uint8_t all_steps = UINT8_MAX;

struct SliceHeader {
  std::uint32_t first_index, first_value;  ///< Bytes into the chunk's two streams.
  std::uint32_t base;
  std::uint32_t shape;              ///< From the highest bit: steps:23  height:3  width:3  columns:2  has_scales:1
  std::uint8_t rows[pack_size];     ///< The first of each lane, counted from the chunk's.
  std::uint8_t missing[pack_size];  ///< How many steps of each lane are padding.

  static std::uint32_t shape_of(std::int64_t steps, int height, int width, Columns columns, bool has_scales) {
    return static_cast<std::uint32_t>(steps << 9 | height << 6 | width << 3 | static_cast<int>(columns) << 1 |
                                      (has_scales ? 1 : 0));
  }
};

/// One slice of a chunk. With a checked Stream it throws unless all of it lies within the chunk's bytes.
template <class Scalar, class Stream = ChunkStream<false>>
class Slice {
 public:
  PYKNOS_INLINE Slice(const Encoding& matrix, std::int64_t chunk, const SliceHeader& from)
      : header(from),
        steps(static_cast<int>(from.shape >> 9)),
        height(static_cast<int>(from.shape >> 6 & 7)),
        width(static_cast<int>(from.shape >> 3 & 7)),
        columns(static_cast<Columns>(from.shape >> 1 & 3)),
        has_halves(matrix.value_coding == ValueCoding::half) {
    Stream::expect(is_side(height) && is_side(width) && columns <= Columns::diagonal &&
                       (height > 1 ? columns != Columns::diagonal : width == 1),
                   "a slice has an impossible shape");
    Stream indices(matrix.indices_of(chunk).begin, matrix.indices_of(chunk).end);
    indices.template take<std::uint8_t>(header.first_index);
    const int words_per_step = columns == Columns::near ? pack_size / 2 : (columns == Columns::far ? pack_size : 1);
    offsets = indices.template take<std::uint32_t>(std::int64_t{steps} * words_per_step);

    Stream stream(matrix.values_of(chunk).begin, matrix.values_of(chunk).end);
    stream.template take<std::uint8_t>(header.first_value);
    if ((from.shape & 1) != 0) scales = stream.template take<Real<Scalar>>(height * pack_size);
    const std::int64_t count = std::int64_t{steps} * width * height * pack_size;
    values = has_halves ? static_cast<const void*>(stream.template take<std::uint16_t>(count * parts_of<Scalar>))
                        : stream.template take<Scalar>(count);
  }

  /// The steps of a lane that are not padding.
  PYKNOS_INLINE int steps_of(int lane) const {
    return header.missing[lane] == all_steps ? 0 : steps - header.missing[lane];
  }

  /// The first column of a lane's block.
  PYKNOS_INLINE std::int64_t column(std::int64_t step, int lane) const {
    const std::int64_t base = header.base;
    if (columns == Columns::near) return base + static_cast<const std::uint16_t*>(offsets)[step * pack_size + lane];
    const auto* words = static_cast<const std::uint32_t*>(offsets);
    return columns == Columns::far ? base + words[step * pack_size + lane] : base + words[step] + lane;
  }

  /// The entry in row i and column j of that block.
  PYKNOS_INLINE Scalar value(std::int64_t step, int i, int j, int lane) const {
    const std::int64_t at = ((step * width + j) * height + i) * pack_size + lane;
    if (!has_halves) return static_cast<const Scalar*>(values)[at];
    return from_halves<Scalar>(static_cast<const std::uint16_t*>(values) + at * parts_of<Scalar>,
                               scales == nullptr ? Real<Scalar>(1) : scales[i * pack_size + lane]);
  }

  const SliceHeader& header;
  int steps, height, width;
  Columns columns;
  bool has_halves;
  const void* offsets = nullptr;
  const Real<Scalar>* scales = nullptr;
  const void* values = nullptr;
};

/// The headers of a chunk's slices.
template <class Stream = ChunkStream<false>>
struct Headers {
  PYKNOS_INLINE Headers(const Encoding& matrix, std::int64_t chunk) {
    Stream indices(matrix.indices_of(chunk).begin, matrix.indices_of(chunk).end);
    const std::int64_t slices = *indices.template take<std::int64_t>();
    Stream::expect(slices <= max_chunk_rows, "a chunk has too many slices");
    first = indices.template take<SliceHeader>(slices);
    count = static_cast<int>(slices);
  }

  const SliceHeader* first = nullptr;
  int count = 0;
};

}  // namespace pyknos::detail::sliced
