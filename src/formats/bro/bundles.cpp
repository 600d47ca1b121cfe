#include <pyknos/formats/detail/bro/bro.hpp>

namespace pyknos::detail {
namespace bro {
namespace {

/// Returns the number of the value that follows the slices.
std::int64_t list_slices(const Encoding& matrix, std::int64_t chunk, ChunkStream<false>& indices, WorkWriter& work) {
  std::int64_t value = work.first_value(chunk);
  const int rows = matrix.rows_in(chunk);
  for (int row = 0; row < rows;) {
    const Slice slice(indices);
    const SliceHeader header = slice.header;
    const int lanes = std::min<int>(header.rows, rows - row) << header.shift;
    for (int first = 0; first < lanes; first += int{bundle_lanes}) {
      const Bundle bundle{matrix.first_row(chunk) + row + (first >> header.shift),
                          slice.widths - matrix.data,
                          reinterpret_cast<const std::uint8_t*>(slice.symbols_of(first)) - matrix.data,
                          value + first,
                          header.steps,
                          static_cast<std::uint32_t>(header.lanes()),
                          static_cast<std::uint8_t>(std::min<int>(bundle_lanes, lanes - first)),
                          header.shift,
                          header.wide};
      if (!matrix.continues(chunk)) {
        work.records.put(bundle);
        continue;
      }
      // Only one bundle may store to a row, so the slices of its later pieces become stretches of one entry each.
      for (int lane = 0; lane < bundle.lanes; ++lane) {
        bundle.for_each_entry(matrix.data, lane, bundle.value,
                              [&](std::uint32_t column, std::int64_t own) { work.add_strided(0, column, 0, 1, own); });
      }
    }
    work.first_pass_shares_rows |= header.shift > 0;
    value += slice.values();
    row += header.rows;
  }
  return value;
}

void list_interval(const Interval& interval, std::int64_t value, WorkWriter& work) {
  PortableWords rows(interval.header.first_row + 1);
  std::uint32_t room[pack_size];
  std::int64_t first = 0, row = interval.header.first_row;
  const auto end_row = [&](std::int64_t end) {
    work.add_listed(static_cast<int>(row), interval.columns + first, end - first, value + first);
    first = end;
  };
  for (std::int64_t done = 0; done < interval.header.entries && interval.header.width != 0; done += pack_size) {
    rows.add(interval.row_gaps(done / pack_size));
    const auto lane_rows = rows.indices(room);
    for (int lane = 0; lane < pack_size && done + lane < interval.header.entries; ++lane) {
      if (lane_rows[lane] != row) end_row(done + lane);
      row = lane_rows[lane];
    }
  }
  end_row(interval.header.entries);
}

}  // namespace
}  // namespace bro

void BroDescriptor::list_chunk(const Encoding& matrix, std::int64_t chunk, WorkWriter& work) {
  ChunkStream<false> indices(matrix.indices_of(chunk).begin, matrix.indices_of(chunk).end);
  std::int64_t value =
      matrix.format == Format::bro_coo ? work.first_value(chunk) : bro::list_slices(matrix, chunk, indices, work);
  while (matrix.format != Format::bro_ell) {
    const bro::Interval interval(indices);
    if (interval.header.entries == 0) return;
    bro::list_interval(interval, value, work);
    value += interval.header.entries;
  }
}

}  // namespace pyknos::detail
