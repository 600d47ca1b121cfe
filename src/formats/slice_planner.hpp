/// The planner of the SELL-C-σ formats. It sorts the lanes of a chunk by length, and deals them into slices of C.
#pragma once

#include <pyknos/core/detail/input/crs_input.hpp>

#include <array>
#include <numeric>
#include <optional>

namespace pyknos::detail {

/// The heights and widths that blocks may have besides 1, the largest first.
inline constexpr int block_sides[] = {6, 4, 3, 2};

/// The largest of the block sides in which the columns of all rows from `first` to `end` come, or 1.
int block_width(const RowBlock& rows, int first, int end);

/// A stable counting sort by falling length. Items whose length is not from Least to Most are left out.
template <int Least, int Most, class T, class LengthOf>
void sort_longest_first(const std::vector<T>& items, std::vector<T>& sorted, const LengthOf& length_of) {
  const auto fits = [&](const T& item) { return length_of(item) >= Least && length_of(item) <= Most; };
  std::array<int, Most - Least + 2> next{};
  for (const T& item : items) {
    if (fits(item)) ++next[Most - length_of(item) + 1];
  }
  std::partial_sum(next.begin(), next.end(), next.begin());
  sorted.resize(next.back());
  for (const T& item : items) {
    if (fits(item)) sorted[next[Most - length_of(item)]++] = item;
  }
}

/// Some blocks of `height` neighbouring rows with the same columns. The lane takes one block in each step.
struct PlannedLane {
  std::int64_t first_entry = 0;  ///< In the first of its rows, counted from the chunk's first entry.
  int steps = 0, row = 0, height = 1, width = 1;
  int part = 0, parts = 1;  ///< The lane's number among those that share its rows, and how many those are.
  int slots = steps;        ///< The steps of the longest of those lanes.
};

/// The lanes of a slice, the longest first.
struct PlannedSlice {
  const PlannedLane* lanes;
  int count;
  bool is_diagonal;
};

class SlicePlanner {
 public:
  /// A format that pads its slices to their longest lane gives limits. A format that does not pad gives none.
  struct PaddingLimits {
    int steps;    ///< The most steps of a slice.
    int padding;  ///< The most steps of padding in a lane.
  };

  SlicePlanner(int lane_count, std::optional<PaddingLimits> limits) : lane_count_(lane_count), limits_(limits) {}

  /// Starts the next chunk.
  void clear();

  /// Adds a lane, or shares it equally among several.
  void add(const PlannedLane& lane, int parts = 1) { parts == 1 ? loose_.push_back(lane) : split(lane, parts, loose_); }

  /// Gives a slice to as many rows as it has lanes, which follow diagonals.
  void add_diagonal(const RowBlock& rows, int first_row);

  /// Returns the chunk's slices, which last until `clear`.
  const std::vector<PlannedSlice>& plan();

  /// The lanes that `plan` has sorted, by shape, then by falling length, and then in the order in which they came.
  const std::vector<PlannedLane>& sorted() const { return sorted_; }

 private:
  void sort_lanes();
  void split(const PlannedLane& whole, int parts, std::vector<PlannedLane>& lanes) const;

  int lane_count_;
  std::optional<PaddingLimits> limits_;
  std::vector<PlannedLane> loose_, sorted_, placed_;  ///< The placed lanes have slices of their own.
  std::vector<PlannedSlice> slices_;
};

}  // namespace pyknos::detail
