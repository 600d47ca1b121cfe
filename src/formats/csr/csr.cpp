#include <pyknos/core/detail/host/parallel.hpp>
#include <pyknos/core/detail/host/partition.hpp>
#include <pyknos/formats/detail/csr/csr.hpp>
#include <pyknos/formats/detail/encoder.hpp>

namespace pyknos::detail {
namespace {

int column_width(const Layout& layout) { return has_wide_columns(layout) ? 8 : 4; }

void copy_indices(const IndexArray& from, std::int64_t begin, std::int64_t end, int width, std::uint8_t* to) {
  from.visit([&](const auto* indices) {
    if (width == 4) {
      std::copy(indices + begin, indices + end, reinterpret_cast<std::uint32_t*>(to) + begin);
    } else {
      std::copy(indices + begin, indices + end, reinterpret_cast<std::int64_t*>(to) + begin);
    }
  });
}

void write(const CrsInput& a, const Layout& layout, std::uint8_t* data) {
  std::uint8_t* row_map = data + layout.indices.offset;
  std::uint8_t* columns = row_map + Csr::columns_offset(layout);
  std::uint8_t* values = data + layout.values.offset;
  std::fill(row_map + layout.rows * layout.row_map_width, columns, 0);
  std::fill(columns + layout.nnz * column_width(layout), row_map + layout.indices.bytes, 0);
  if (a.rows == 0) return;
  copy_indices(a.row_map, a.rows, a.rows + 1, layout.row_map_width, row_map);

  const int threads = host_threads();
  const auto work_before = [&](std::int64_t row) { return work_of(row, a.row_map[row]); };
  host_parallel_for("pyknos::place", threads, [&](std::int64_t thread) {
    const std::int64_t first_row = share_start(thread, threads, a.rows, work_before);
    const std::int64_t end_row = share_start(thread + 1, threads, a.rows, work_before);
    const std::int64_t begin = a.row_map[first_row];
    const std::int64_t end = a.row_map[end_row];
    copy_indices(a.row_map, first_row, end_row, layout.row_map_width, row_map);
    if (a.produce) return;
    copy_indices(a.columns, begin, end, column_width(layout), columns);
    std::copy(a.value(begin), a.value(end), values + begin * size_of(a.scalar));
  });
  if (!a.produce) return;
  scan_rows("pyknos::place", a, [&](int /*part*/, const RowBlock& block) {
    copy_indices(IndexArray(block.columns.data(), block.columns.size()), 0, block.size(), column_width(layout),
                 columns + block.first_entry * column_width(layout));
    std::copy_n(block.values, block.size() * size_of(a.scalar), values + block.first_entry * size_of(a.scalar));
  });
}

}  // namespace

Layout Csr::layout(const CrsInput& input) {
  Layout layout = layout_of(input, Format::csr);
  const std::int64_t mean_length = layout.nnz / std::max<std::int64_t>(layout.rows, 1) + 1;
  const std::int64_t rows = preferred_chunk_entries(input) / 4 / mean_length;  // Room for rows longer than the mean.
  layout.rows_per_chunk = static_cast<int>(std::clamp<std::int64_t>(rows, 1, max_chunk_rows));
  layout.chunks = (layout.rows + layout.rows_per_chunk - 1) / layout.rows_per_chunk;
  layout.row_map_width = layout.nnz <= UINT32_MAX ? 4 : 8;
  layout.indices.bytes = columns_offset(layout) + (layout.nnz + pack_size - 1) * column_width(layout);
  layout.values.bytes = layout.nnz * size_of(layout.scalar);
  layout.place_sections();
  return layout;
}

Draft Csr::encode(const CrsInput& input, const Request& /*request*/) {
  const Layout planned = layout(input);
  return {planned, [input, planned](std::uint8_t* data) { write(input, planned, data); }};
}

void Descriptor<Format::csr>::list_chunk(const Encoding& matrix, std::int64_t chunk, WorkWriter& work) {
  const auto* columns = matrix.at<std::uint32_t>(matrix.indices, Csr::columns_offset(matrix));
  const int shift = Csr::lane_shift(matrix);
  for (int row = 0; row < matrix.rows_in(chunk); ++row) {
    const std::int64_t begin = matrix.row_map(matrix.first_row(chunk) + row);
    const std::int64_t length = matrix.row_map(matrix.first_row(chunk) + row + 1) - begin;
    if (Csr::is_long(length, shift)) work.add_listed(row, columns + begin, length, begin);
  }
}

void Descriptor<Format::csr>::validate_layout(const Layout& a) {
  expect(a.order.bytes == 0, "its row order has the wrong size");
  if (a.rows == 0 && a.bytes() == 0) return expect(a.nnz + a.chunks == 0, "it has no rows for its entries");
  expect(a.rows_per_chunk >= 1 && a.rows_per_chunk <= max_chunk_rows && !a.cuts_rows,
         "its chunks have an impossible size");
  expect(a.chunks == (a.rows + a.rows_per_chunk - 1) / a.rows_per_chunk, "its chunks do not cover its rows");
  expect(a.row_map_width == 4 || a.row_map_width == 8, "its row map has an impossible width");
  expect(a.values.bytes == a.nnz * size_of(a.scalar) &&
             a.indices.bytes == Csr::columns_offset(a) + (a.nnz + pack_size - 1) * (has_wide_columns(a) ? 8 : 4),
         "its arrays do not have the size of its entries");
}

void Descriptor<Format::csr>::validate_tables(const Encoding& a) {
  expect(a.row_map(0) == 0 && a.row_map(a.rows) == a.nnz, "its row map does not span its entries");
  for (std::int64_t row = 0; row < a.rows; ++row) expect(a.row_map(row) <= a.row_map(row + 1), "its row map falls");
}

}  // namespace pyknos::detail
