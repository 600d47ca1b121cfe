/// The bytes of the tiled format. A tile is a chunk whose entries are sorted into parts, each of one kind, so that the
/// decoder runs one loop for each kind and takes no branch on the kind of a step.
///
///   tile     := TileHeader  part[parts]
///   part     := PartHeader  item[count]
///             | PartHeader  StencilHeader  column:i32[lines + singles]  Sides[count]
///   item     := DiagonalsHeader  step...           32 consecutive rows, one a lane
///             | SliceHeader  offset[8][longest]    8 rows of similar length, one a lane
///             | SegmentHeader  offset[length]      1 to 4 rows with the same columns, the lanes lying along them
///             | NodeHeader  column:i32[own]  Mirror[mirrored]    2 to 4 rows in square blocks
///   step     := column:i32 [mask:u32] [place:u32]  the column of the first row; the others follow the diagonal
///
/// Offsets have 16 or 32 bits and are padded to whole packs with zeros; a run of consecutive columns has none.
/// Everything is aligned to four bytes. The values come in the order of their use, in one of these forms:
///
///   values   := scalar | scalar[n] | narrow[n] | scalar[table_size] code[n] zero[7]
///
/// A constant diagonal takes one value, and any other diagonal 32. Slices and segments store no values for padding.
///
/// A stencil is 32 * count rows with the same constant diagonals, named by their columns in the first row. A line is
/// three neighbouring diagonals, named by the middle one, and takes three values; those of the single diagonals follow.
/// A row may lack the left or the right diagonals of all lines, as it does at the edge of a grid.
///
/// Where varying diagonals are symmetric, the upper ones lie in the value table instead. A shared step names a place
/// there, and so does its mirror image, which finds the values still in cache. That halves the traffic, and yet no tile
/// writes to another's rows. The blocks of nodes lie in the value table too, each stored row by row. Only files of
/// versions 1 and 2 have nodes with mirrors, since the domains format stores symmetric blocks better.
#pragma once

#include <pyknos/codecs/detail/value_array.hpp>

namespace pyknos::detail::tiled {

inline constexpr int diagonal_rows = 32;
inline constexpr int max_stencil_points = 128;
inline constexpr int max_slice_length = 127;
inline constexpr int max_segment_height = 4;
inline constexpr std::int64_t max_columns = INT32_MAX;

enum class PartKind : std::uint8_t { diagonals, slices16, slices32, runs, segments16, segments32, nodes, stencil };

struct TileHeader {
  ValueKind values;
  std::uint8_t parts;
  std::uint16_t table_size;
};

struct PartHeader {
  PartKind kind;
  std::uint8_t height;  ///< Of segments and nodes.
  std::uint16_t count;
  std::int32_t base;  ///< The column that the offsets of slices start from.
};

/// The steps of these kinds follow in this order.
enum StepKind { constant_full, constant_masked, varying_full, varying_masked, shared_full, shared_masked, step_kinds };

PYKNOS_INLINE constexpr bool is_masked(int kind) { return kind % 2 == 1; }
PYKNOS_INLINE constexpr bool is_shared(int kind) { return kind >= shared_full; }
PYKNOS_INLINE constexpr int words_in_step(int kind) {
  return 1 + (is_masked(kind) ? 1 : 0) + (is_shared(kind) ? 1 : 0);
}
/// How many of the tile's own values a step takes.
PYKNOS_INLINE constexpr int values_in_step(int kind) {
  return kind < varying_full ? 1 : is_shared(kind) ? 0 : diagonal_rows;
}

struct DiagonalsHeader {
  std::uint32_t first_row;
  std::uint16_t steps[step_kinds];
};

struct StencilHeader {
  std::uint16_t lines;  ///< At least one.
  std::uint16_t singles;
};

/// Which of 32 rows have the diagonals on each side.
struct Sides {
  std::uint32_t left;
  std::uint32_t right;
};

/// One pack of a mask of 32 rows.
PYKNOS_INLINE SomeLanes lanes_from(std::uint32_t rows, int first) { return {rows >> first & 0xFFU}; }
PYKNOS_INLINE AllLanes lanes_from(AllLanes rows, int /*first*/) { return rows; }

/// Lengths descend. Unused lanes have length 0 and name rows that the part does not hold.
struct SliceHeader {
  std::uint8_t rows[pack_size];
  std::uint8_t lengths[pack_size];
};

struct SegmentHeader {
  std::int32_t base;
  std::uint16_t length;
  std::uint16_t first_row;
};

/// The node's own blocks follow each other in the value table.
struct NodeHeader {
  std::uint32_t place;
  std::uint16_t first_row;
  std::uint8_t own;
  std::uint8_t mirrored;
};

/// A block that is the transpose of an earlier node's.
struct Mirror {
  std::int32_t column;
  std::uint32_t place;
};

}  // namespace pyknos::detail::tiled
