/// What all formats have in common. A matrix is one block of bytes in four sections, each aligned to 64 bytes:
///
///   matrix := directory  table  indices  values
///
/// The rows are cut into chunks that can be decoded independently, and the directory says where each begins. The cuts
/// depend on the matrix alone, so results do not depend on the number of threads. Indices and values are separate
/// streams, so that each can be read and prefetched straight through. The table holds what chunks share.
#pragma once

#include <pyknos/core/detail/scalars.hpp>
#include <pyknos/formats/format.hpp>

namespace pyknos::detail {

/// The sums of a chunk's rows fit in the first-level cache or a team's scratch memory, and a byte can name a row.
inline constexpr int max_chunk_rows = 256;

/// Longer rows are cut into pieces, each a chunk of its own, so that threads can share them.
inline constexpr std::int64_t max_chunk_entries = 32768;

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

struct Layout {
  Format format = Format::csr;
  ScalarKind scalar = ScalarKind::real64;
  std::int64_t rows = 0;
  std::int64_t cols = 0;
  std::int64_t nnz = 0;
  std::int64_t chunks = 0;
  /// If this is not zero, every chunk has that many rows and there is no directory. The indices then begin with a row
  /// map, whose entries have `row_map_width` bytes.
  int rows_per_chunk = 0;
  int row_map_width = 0;
  bool cuts_rows = false;  ///< Whether any row is in pieces.
  Section directory, table, indices, values;

  /// Sets the sections' offsets from their sizes.
  void place_sections() {
    std::int64_t end = 0;
    for (Section* section : {&directory, &table, &indices, &values}) {
      section->offset = round_up(end, 64);
      end = section->offset + section->bytes;
    }
  }

  std::int64_t bytes() const { return values.offset + values.bytes; }
};

/// A layout and its bytes: all that a kernel needs of a matrix.
struct Encoding : Layout {
  const std::uint8_t* data = nullptr;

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

  PYKNOS_INLINE int rows_in(std::int64_t chunk) const {
    return is_continued(chunk) ? 1 : static_cast<int>(first_row(chunk + 1) - first_row(chunk));
  }
};

}  // namespace pyknos::detail
