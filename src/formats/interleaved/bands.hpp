/// Finds the slices whose rows follow diagonals.
#pragma once

#include "stored_values.hpp"

#include <pyknos/formats/detail/interleaved/bytes.hpp>

namespace pyknos::detail::interleaved {

struct PlannedDiagonal {
  std::int64_t offset;  ///< The column less the row, with rows counted from the chunk's first.
  std::uint32_t lanes;
  std::int64_t entry;  ///< The first on the diagonal.
};

/// 32 rows that follow diagonals.
struct Band {
  int first_row;
  std::vector<PlannedDiagonal> diagonals{};
  bool is_constant = true;
};

/// Diagonals are taken if they keep half of the lanes busy, and need fewer bytes than offsets of 16 bits.
inline std::optional<Band> try_band(const RowBlock& rows, int first_row, int width, const StoredValues& values) {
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
        if (band.diagonals.size() == most_steps) return std::nullopt;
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
  if (steps * bytes_per_step > lane_bytes + 2 * entries / width + entries * values.bytes_each()) return std::nullopt;
  return band;
}

}  // namespace pyknos::detail::interleaved
