#include <pyknos/formats/detail/descriptor.hpp>

#include <bitset>

namespace pyknos::detail {
namespace {

void validate_order(const Encoding& a) {
  std::bitset<reorder_window> seen;
  for (std::int64_t row = 0; row < a.rows; ++row) {
    if (row % reorder_window == 0) seen.reset();
    const std::uint16_t place = a.at<std::uint16_t>(a.order)[row];
    expect(place < reorder_window && !seen[place] && a.user_row(row) < a.rows, "its row order is not a permutation");
    seen.set(place);
  }
}

}  // namespace

void validate_directory_size(const Layout& layout, int order_bytes_per_row) {
  expect(layout.order.bytes == 0 || layout.order.bytes == order_bytes_per_row * layout.rows,
         "its row order has the wrong size");
  expect(layout.rows_per_chunk == 0 &&
             layout.directory.bytes == (layout.chunks + 1) * static_cast<std::int64_t>(sizeof(ChunkStart)),
         "its directory has the wrong size");
}

void validate_chunk_starts(const Encoding& matrix, std::int64_t most_chunk_rows) {
  const ChunkStart& first = matrix.start(0);
  const ChunkStart& last = matrix.start(matrix.chunks);
  expect(first.row == 0 && first.entry == 0 && first.indices == 0 && first.values == 0 && last.row == matrix.rows &&
             last.entry == matrix.nnz && last.indices == matrix.indices.bytes && last.values == matrix.values.bytes,
         "its directory does not span it");
  for (std::int64_t chunk = 0; chunk < matrix.chunks; ++chunk) {
    const ChunkStart& from = matrix.start(chunk);
    const ChunkStart& to = matrix.start(chunk + 1);
    expect(from.row <= to.row && from.entry <= to.entry && from.indices <= to.indices && from.values <= to.values,
           "its directory falls");
    expect(to.indices % 8 == 0 && to.values % std::max(8, size_of(matrix.scalar)) == 0, "a chunk is not aligned");
    expect(to.row <= matrix.rows && to.row - from.row <= most_chunk_rows, "a chunk has an impossible number of rows");
  }
}

void validate_directory(const Encoding& matrix, std::int64_t most_chunk_entries) {
  validate_chunk_starts(matrix, max_chunk_rows);
  for (std::int64_t chunk = 0; chunk < matrix.chunks; ++chunk) {
    const ChunkStart& from = matrix.start(chunk);
    const ChunkStart& to = matrix.start(chunk + 1);
    expect(from.row < matrix.rows && (to.row > from.row || matrix.cuts_rows) &&
               (to.row - from.row <= 1 || !matrix.continues(chunk)),
           "a chunk has an impossible number of rows");
    expect(to.entry - from.entry <= most_chunk_entries, "a chunk has too many entries");
  }
  if (matrix.is_reordered()) validate_order(matrix);
}

}  // namespace pyknos::detail
