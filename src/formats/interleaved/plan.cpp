#include "plan.hpp"

#include "formats/block_width.hpp"

namespace pyknos::detail::interleaved {
namespace {

int width_of(const RowBlock& rows) {
  for (const int width : {6, 4, 3, 2}) {
    int row = 0;
    while (row < rows.rows() && has_block_width(rows.row(row), rows.length(row), width)) ++row;
    if (row == rows.rows()) return width;
  }
  return 1;
}

}  // namespace

void Plan::make(const RowBlock& rows, const StoredValues& values) {
  width = width_of(rows);
  bands.clear();
  lanes.clear();
  for (int first = 0; first < rows.rows(); first += slice_lanes) {
    const int end = std::min<int>(rows.rows(), first + slice_lanes);
    if (end - first == slice_lanes && try_band(rows, first, values)) continue;
    for (int row = first; row < end; ++row) add_lanes(rows, row);
  }
  std::stable_sort(lanes.begin(), lanes.end(),
                   [](const PlannedLane& a, const PlannedLane& b) { return a.slots > b.slots; });
}

std::int64_t Plan::stored_values() const {
  std::size_t count = 0;
  for (const Band& band : bands) count += band.diagonals.size() * (band.is_constant ? 1 : slice_lanes);
  for (const PlannedLane& lane : lanes) count += lane.slots * width;
  return static_cast<std::int64_t>(count);
}

/// Diagonals are taken if they keep half of the lanes busy, and need fewer bytes than offsets of 16 bits.
bool Plan::try_band(const RowBlock& rows, int first_row, const StoredValues& values) {
  const std::int64_t entries = rows.starts[first_row + slice_lanes] - rows.starts[first_row];
  const auto most_steps = static_cast<std::size_t>(std::min<std::int64_t>(2 * entries / slice_lanes, UINT8_MAX));
  Band band{first_row};
  for (int lane = 0; lane < static_cast<int>(slice_lanes); ++lane) {
    const int row = first_row + lane;
    auto diagonal = band.diagonals.begin();
    for (std::int64_t entry = rows.starts[row]; entry < rows.starts[row + 1]; ++entry) {
      const std::int64_t offset = rows.columns[entry] - row;
      while (diagonal != band.diagonals.end() && diagonal->offset < offset) ++diagonal;
      if (diagonal == band.diagonals.end() || diagonal->offset != offset) {
        if (band.diagonals.size() == most_steps) return false;
        diagonal = band.diagonals.insert(diagonal, {offset, 0, entry});
      }
      diagonal->lanes |= 1U << lane;
      band.is_constant = band.is_constant && values.are_equal(entry, diagonal->entry);
    }
  }
  const auto steps = static_cast<std::int64_t>(band.diagonals.size());
  const auto bytes_per_step =
      static_cast<std::int64_t>(sizeof(Diagonal) + values.bytes_each() * (band.is_constant ? 1 : slice_lanes));
  const auto lane_bytes = static_cast<std::int64_t>(slice_lanes * sizeof(Lane));
  if (steps * bytes_per_step > lane_bytes + 2 * entries / width + entries * values.bytes_each()) return false;
  bands.push_back(std::move(band));
  return true;
}

void Plan::add_lanes(const RowBlock& rows, int row) {
  const int count = lanes_for(rows.length(row));
  const auto blocks = static_cast<int>(rows.length(row) / width);
  for (int i = 0; i < count; ++i) {
    lanes.push_back({row, rows.starts[row] + i * width, count * width, (blocks - i + count - 1) / count,
                     (blocks + count - 1) / count, count - 1 - i});
  }
}

}  // namespace pyknos::detail::interleaved
