#pragma once

#include "stored_values.hpp"

#include <pyknos/formats/detail/interleaved/bytes.hpp>

namespace pyknos::detail::interleaved {

/// The lanes that a row gets. A short one keeps to one lane, since that needs no sum across lanes.
inline int lanes_for(std::int64_t length) {
  if (length <= 2 * preferred_lane_entries) return 1;
  return static_cast<int>(std::min<std::int64_t>(max_team_lanes, (length - 1) / preferred_lane_entries + 1));
}

struct PlannedDiagonal {
  std::int64_t offset;  ///< Its column less its row, with rows counted from the chunk's first.
  std::uint32_t lanes;
  std::int64_t entry;  ///< Its first.
};

/// 32 rows that follow diagonals.
struct Band {
  int first_row;
  std::vector<PlannedDiagonal> diagonals{};
  bool is_constant = true;
};

/// The lanes of a row take its blocks in turn.
struct PlannedLane {
  int row;
  std::int64_t first_entry, entries_per_step;
  int steps;
  int slots;  ///< The steps of its row's longest lane. These never rise from one lane to the next.
  int followers;
};

/// Deals the rows of a chunk into bands and lanes.
class Plan {
 public:
  void make(const RowBlock& rows, const StoredValues& values);

  /// About how many values the chunk will store.
  std::int64_t stored_values() const;

  int width = 1;
  std::vector<Band> bands;
  std::vector<PlannedLane> lanes;

 private:
  bool try_band(const RowBlock& rows, int first_row, const StoredValues& values);
  void add_lanes(const RowBlock& rows, int row);
};

}  // namespace pyknos::detail::interleaved
