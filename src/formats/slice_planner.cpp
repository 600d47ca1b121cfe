#include "slice_planner.hpp"

#include <pyknos/formats/detail/layout.hpp>

#include <algorithm>

namespace pyknos::detail {
namespace {

int block_shape(const PlannedLane& lane) { return lane.height * 8 + lane.width; }

}  // namespace

int block_width(const RowBlock& rows, int first, int end) {
  for (const int width : block_sides) {
    bool fits = true;
    for (int row = first; fits && row < end; ++row) {
      fits = rows.length(row) % width == 0;
      for (const std::int64_t* block = rows.row(row); fits && block != rows.row(row + 1); block += width) {
        for (int j = 1; j < width; ++j) fits &= block[j] == block[0] + j;
      }
    }
    if (fits) return width;
  }
  return 1;
}

void SlicePlanner::clear() {
  loose_.clear();
  slices_.clear();
  placed_.clear();
  placed_.reserve(std::size_t{max_chunk_rows} * lane_count_);  // The slices point into it.
}

void SlicePlanner::add_diagonal(const RowBlock& rows, int first_row) {
  slices_.push_back({placed_.data() + placed_.size(), lane_count_, /*is_diagonal=*/true});
  for (int row = first_row; row < first_row + lane_count_; ++row)
    placed_.push_back({rows.starts[row], static_cast<int>(rows.length(row)), row, 1, 1});
}

const std::vector<PlannedSlice>& SlicePlanner::plan() {
  sort_lanes();
  for (const PlannedLane *lane = sorted_.data(), *end = lane + sorted_.size(); lane != end;) {
    int count = 1, steps = lane->steps;
    for (; count < lane_count_ && lane + count != end && block_shape(lane[count]) == block_shape(*lane); ++count) {
      if (limits_ && lane->steps - lane[count].steps > limits_->padding) break;
      steps += lane[count].steps;
    }
    // Spreading the longest lane over a slice costs a header, and at most one step of padding.
    if (limits_ && (lane_count_ * lane->steps - steps > steps / 2 + 2 * lane_count_ || lane->steps > limits_->steps)) {
      slices_.push_back({placed_.data() + placed_.size(), lane_count_, /*is_diagonal=*/false});
      split(*lane++, lane_count_, placed_);
    } else {
      slices_.push_back({lane, count, /*is_diagonal=*/false});
      lane += count;
    }
  }
  return slices_;
}

void SlicePlanner::sort_lanes() {
  constexpr int few_steps = 127;
  const auto is_simple = [&](const PlannedLane& lane) {
    return block_shape(lane) == block_shape(loose_[0]) && lane.slots <= few_steps;
  };
  if (std::all_of(loose_.begin(), loose_.end(), is_simple))
    return sort_longest_first<0, few_steps>(loose_, sorted_, [](const PlannedLane& lane) { return lane.slots; });
  sorted_ = loose_;
  std::stable_sort(sorted_.begin(), sorted_.end(), [](const PlannedLane& a, const PlannedLane& b) {
    return std::pair(block_shape(a), a.slots) > std::pair(block_shape(b), b.slots);
  });
}

/// In a padded format each lane takes a range of the blocks. In any other the lanes take the blocks in turn.
void SlicePlanner::split(const PlannedLane& whole, int parts, std::vector<PlannedLane>& lanes) const {
  std::int64_t entry = whole.first_entry;
  for (int part = 0; part < parts; ++part) {
    const int steps = (whole.steps + parts - 1 - part) / parts;
    lanes.push_back(
        {entry, steps, whole.row, whole.height, whole.width, part, parts, (whole.steps + parts - 1) / parts});
    entry += (limits_ ? steps : 1) * whole.width;
  }
}

}  // namespace pyknos::detail
