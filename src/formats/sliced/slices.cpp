#include "slices.hpp"

#include "formats/block_width.hpp"

#include <pyknos/core/error.hpp>

#include <algorithm>
#include <numeric>

namespace pyknos::detail::sliced {
namespace {

/// The largest first.
constexpr int block_sides[] = {6, 4, 3, 2};

/// How many rows from this one on have its columns, each moved by `shift` more than the last. It counts up to `most`.
int count_alike(const RowBlock& rows, int first, int shift, int most) {
  const auto follows = [shift](std::int64_t above, std::int64_t below) { return below == above + shift; };
  int row = first + 1;
  for (const int end = std::min(rows.rows(), first + most); row < end; ++row) {
    if (!std::equal(rows.row(row - 1), rows.row(row), rows.row(row), rows.row(row + 1), follows)) break;
  }
  return row - first;
}

int width_of(const std::int64_t* columns, std::int64_t length) {
  for (const int width : block_sides) {
    if (has_block_width(columns, length, width)) return width;
  }
  return 1;
}

int shape_of(const Lane& lane) { return lane.height * 8 + lane.width; }

}  // namespace

const std::vector<PlannedSlice>& Slicer::slice(const RowBlock& rows) {
  slices_.clear();
  placed_.clear();
  placed_.reserve(std::size_t{max_chunk_rows} * pack_size);  // The slices point into it.
  find_lanes(rows);
  sort_lanes();
  for (const Lane *lane = sorted_.data(), *end = lane + sorted_.size(); lane != end;) {
    int count = 1;
    std::int64_t steps = lane->steps;
    for (; count < pack_size && lane + count != end && shape_of(lane[count]) == shape_of(*lane); ++count) {
      if (lane->steps - lane[count].steps >= all_steps) break;
      steps += lane[count].steps;
    }
    // Spreading the longest lane costs a header, and at most one step of padding.
    if (pack_size * lane->steps - steps > steps / 2 + 2 * pack_size || lane->steps > max_steps) {
      spread(*lane++);
    } else {
      add_slice(lane, count, /*is_diagonal=*/false);
      lane += count;
    }
  }
  return slices_;
}

/// Rows that follow diagonals go straight into slices.
void Slicer::find_lanes(const RowBlock& rows) {
  loose_.clear();
  for (int row = 0; row < rows.rows();) {
    const std::int64_t length = rows.length(row);
    if (length > pack_size * max_steps) {
      fail("pyknos::compress: a row of the sliced format holds at most ", pack_size * max_steps, " entries, but row ",
           rows.first_row + row, " has ", length);
    }
    if (length <= max_steps && count_alike(rows, row, 1, pack_size) == pack_size) {
      Lane lanes[pack_size];
      for (Lane& lane : lanes) {
        lane = {rows.starts[row], length, row, 1, 1};
        ++row;
      }
      add_slice(lanes, pack_size, /*is_diagonal=*/true);
      continue;
    }
    const int alike = count_alike(rows, row, 0, 2 * max_height);
    const auto divides = [alike](int side) { return alike % side == 0; };
    const int* side = std::find_if(std::begin(block_sides), std::end(block_sides), divides);
    const int height = side != std::end(block_sides) ? *side : (alike == 1 ? 1 : 3);
    const int width = height == 1 ? 1 : width_of(rows.row(row), length);
    loose_.push_back({rows.starts[row], length / width, row, height, width});
    row += height;
  }
}

/// By shape, then by falling length, and then by row.
void Slicer::sort_lanes() {
  constexpr int few_steps = 128;
  const auto is_simple = [&](const Lane& lane) {
    return shape_of(lane) == shape_of(loose_[0]) && lane.steps < few_steps;
  };
  sorted_ = loose_;
  if (std::all_of(loose_.begin(), loose_.end(), is_simple)) {
    int before[few_steps + 1] = {};
    for (const Lane& lane : loose_) ++before[few_steps - lane.steps];
    std::partial_sum(before, before + few_steps, before);
    for (const Lane& lane : loose_) sorted_[before[few_steps - 1 - lane.steps]++] = lane;
  } else {
    std::stable_sort(sorted_.begin(), sorted_.end(), [](const Lane& a, const Lane& b) {
      return std::pair(shape_of(a), a.steps) > std::pair(shape_of(b), b.steps);
    });
  }
}

void Slicer::add_slice(const Lane* lanes, int count, bool is_diagonal) {
  slices_.push_back({placed_.data() + placed_.size(), count, is_diagonal});
  placed_.insert(placed_.end(), lanes, lanes + count);
}

void Slicer::spread(const Lane& whole) {
  Lane pieces[pack_size];
  std::int64_t entry = whole.first_entry;
  for (int i = 0; i < pack_size; ++i) {
    pieces[i] = {entry, (whole.steps + pack_size - 1 - i) / pack_size, whole.row, whole.height, whole.width};
    entry += pieces[i].steps * whole.width;
  }
  add_slice(pieces, pack_size, /*is_diagonal=*/false);
}

}  // namespace pyknos::detail::sliced
