/// What all formats have in common. A matrix is one block of bytes in six sections, each aligned to 64 bytes:
///
///   matrix := directory  order  index_table  value_table  indices  values  slack
///
/// The rows are cut into chunks that can be decoded independently, and the directory says where each begins. The cuts
/// depend on the matrix alone, so results do not depend on the number of threads. Indices and values are separate
/// streams, so that each can be read and prefetched straight through. The tables hold what chunks share.
///
/// If the rows are stored in another order than the user's, `order` has the place of each in its window, in 16 bits.
/// A format without strips (see descriptor.hpp) has an order of its own kind, and its chunks may share rows.
#pragma once

#include <pyknos/codecs/detail/codec.hpp>
#include <pyknos/core/detail/bytes/stream.hpp>
#include <pyknos/core/detail/vectors.hpp>
#include <pyknos/formats/options.hpp>

#include <array>

namespace pyknos::detail {

/// The sums of a chunk's rows fit in the first-level cache or a team's scratch memory, and a byte can name a row.
inline constexpr int max_chunk_rows = 256;

/// Reordering keeps a row within its window of this many.
inline constexpr std::int64_t reorder_window = 4096;

/// The measure by which threads get equal shares: a row costs about as much as two entries.
constexpr std::int64_t work_of(std::int64_t rows, std::int64_t entries) { return 2 * rows + entries; }

/// An entry of the directory, which has one more for the end. Pieces of a row have the same first row.
struct ChunkStart {
  std::int64_t row;
  std::int64_t entry;
  std::int64_t indices;  ///< Bytes into that section.
  std::int64_t values;
};

struct Section {
  std::int64_t offset = 0;
  std::int64_t bytes = 0;
};

/// Sets the offsets of some sections from their sizes.
template <std::size_t Count>
void place_in_turn(const std::array<Section*, Count>& sections) {
  std::int64_t end = 0;
  for (Section* section : sections) {
    section->offset = round_up(end, 64);
    end = section->offset + section->bytes;
  }
}

struct Layout {
  Format format = Format::csr;
  ScalarKind scalar = ScalarKind::real64;
  IndexCoding index_coding = IndexCoding::plain;
  ValueCoding value_coding = ValueCoding::plain;
  ValueKind value_kind = ValueKind::plain;  ///< Where the whole matrix has one.
  std::int64_t rows = 0;
  std::int64_t cols = 0;
  std::int64_t nnz = 0;
  std::int64_t chunks = 0;
  /// If this is not zero, every chunk has that many rows and there is no directory. The indices then begin with a row
  /// map, whose entries have `row_map_width` bytes.
  int rows_per_chunk = 0;
  int row_map_width = 0;
  bool cuts_rows = false;  ///< Whether any row is in pieces.
  Section directory, order, index_table, value_table, indices, values;

  std::array<Section*, 6> sections() { return {&directory, &order, &index_table, &value_table, &indices, &values}; }

  void place_sections() { place_in_turn(sections()); }

  std::int64_t bytes() const {
    return values.offset + values.bytes + (rows_per_chunk == 0 && chunks > 0 ? stream_slack : 0);
  }
  std::string name() const { return format_name(format, index_coding, value_coding); }
  std::int64_t value_bytes() const { return value_table.bytes + values.bytes; }
  std::int64_t index_bytes() const { return bytes() - value_bytes(); }
};

/// Whether a column may need more than 32 bits.
PYKNOS_INLINE bool has_wide_columns(const Layout& layout) { return layout.cols > std::int64_t{1} << 32; }

/// Gives the user's number for a stored row.
struct RowOrder {
  const std::uint16_t* places;  ///< Null if the two are the same.

  PYKNOS_INLINE std::int64_t operator()(std::int64_t row) const {
    return places != nullptr ? (row & -reorder_window) + places[row] : row;
  }
};

/// A layout and its bytes: all that a kernel needs of a matrix.
struct Encoding : Layout {
  const std::uint8_t* data = nullptr;
  ColumnOrder column_order{};  ///< Only a descriptor's `as_stored` gives any other order than the user's.

  template <class T = std::uint8_t>
  PYKNOS_INLINE const T* at(const Section& section, std::int64_t bytes = 0) const {
    return reinterpret_cast<const T*>(data + section.offset + bytes);
  }

  PYKNOS_INLINE const ChunkStart& start(std::int64_t chunk) const { return at<ChunkStart>(directory)[chunk]; }

  PYKNOS_INLINE std::int64_t row_map(std::int64_t row) const {
    return row_map_width == 4 ? std::int64_t{at<std::uint32_t>(indices)[row]} : at<std::int64_t>(indices)[row];
  }

  PYKNOS_INLINE std::int64_t first_row(std::int64_t chunk) const {
    if (rows_per_chunk == 0) return start(chunk).row;
    return chunk == chunks ? rows : chunk * rows_per_chunk;
  }

  PYKNOS_INLINE std::int64_t first_entry(std::int64_t chunk) const {
    return rows_per_chunk == 0 ? start(chunk).entry : row_map(first_row(chunk));
  }

  std::int64_t work_before(std::int64_t chunk) const { return work_of(first_row(chunk), first_entry(chunk)); }

  /// Whether the next chunk goes on with this one's row.
  PYKNOS_INLINE bool is_continued(std::int64_t chunk) const {
    return cuts_rows && start(chunk + 1).row == start(chunk).row;
  }

  /// Whether this chunk goes on with the previous one's row.
  PYKNOS_INLINE bool continues(std::int64_t chunk) const { return chunk > 0 && is_continued(chunk - 1); }

  /// The chunk in which a stored row begins.
  PYKNOS_INLINE std::int64_t first_chunk_of(std::int64_t row) const {
    std::int64_t chunk = 0;
    for (std::int64_t end = chunks; end - chunk > 1;) {
      const std::int64_t middle = chunk + (end - chunk) / 2;
      (first_row(middle) <= row ? chunk : end) = middle;
    }
    while (continues(chunk)) --chunk;
    return chunk;
  }

  PYKNOS_INLINE bool is_piece(std::int64_t chunk) const { return is_continued(chunk) || continues(chunk); }

  PYKNOS_INLINE int rows_in(std::int64_t chunk) const {
    return is_continued(chunk) ? 1 : static_cast<int>(first_row(chunk + 1) - first_row(chunk));
  }

  PYKNOS_INLINE bool is_reordered() const { return order.bytes != 0; }

  PYKNOS_INLINE RowOrder row_order() const { return {is_reordered() ? at<std::uint16_t>(order) : nullptr}; }
  PYKNOS_INLINE std::int64_t user_row(std::int64_t row) const { return row_order()(row); }

  PYKNOS_INLINE CodecBytes indices_of(std::int64_t chunk) const {
    return bytes_of(chunk, index_table, at(indices, start(chunk).indices), at(indices, start(chunk + 1).indices));
  }

  PYKNOS_INLINE CodecBytes values_of(std::int64_t chunk) const {
    return bytes_of(chunk, value_table, at(values, start(chunk).values), at(values, start(chunk + 1).values));
  }

 private:
  PYKNOS_INLINE CodecBytes bytes_of(std::int64_t chunk, const Section& table, const std::uint8_t* begin,
                                    const std::uint8_t* end) const {
    return {at(table),    table.bytes,  begin,     end, rows_in(chunk), start(chunk + 1).entry - start(chunk).entry,
            index_coding, value_coding, value_kind};
  }
};

}  // namespace pyknos::detail
