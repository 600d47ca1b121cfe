#include "detection.hpp"

#include <numeric>

namespace pyknos::detail::csx {

void Window::assign(const RowBlock& block) {
  columns_ = block.columns;
  rows_.resize(block.size());
  for (int i = 0; i < block.rows(); ++i) std::fill_n(rows_.begin() + block.starts[i], block.length(i), i);
  left_.resize(block.size());
  std::iota(left_.begin(), left_.end(), 0);
  is_taken_.assign(block.size(), false);
  in_runs_.clear();
  taken_.clear();
}

/// The lines need no order among themselves, and their entries arrive in order, so a counting sort is enough.
void Window::sort_into_lines(Direction direction) {
  const std::int64_t row_weight = direction == vertical ? 0 : direction == diagonal ? -1 : 1;
  const std::int64_t column_weight = direction == horizontal ? 0 : 1;
  lines_.clear(lines_.size());
  line_of_.resize(left_.size());
  for (std::size_t i = 0; i < left_.size(); ++i) {
    line_of_[i] = static_cast<int>(lines_.insert(row_weight * row(left_[i]) + column_weight * column(left_[i])));
  }
  line_ends_.assign(lines_.size() + 1, 0);
  for (const int line : line_of_) ++line_ends_[line + 1];
  std::partial_sum(line_ends_.begin(), line_ends_.end(), line_ends_.begin());
  by_line_.resize(left_.size());
  for (std::size_t i = 0; i < left_.size(); ++i) by_line_[line_ends_[line_of_[i]]++] = left_[i];
  line_ends_.pop_back();
}

const std::vector<Run>& Window::detect(Direction direction) {
  sort_into_lines(direction);
  found_.clear();
  int begin = 0;
  for (const int end : line_ends_) {
    const auto place = [&](int i) -> std::int64_t {
      return direction == horizontal ? column(by_line_[begin + i]) : row(by_line_[begin + i]);
    };
    int free = 0;
    for_each_delta_run(end - begin, place, min_run, [&](int first, int count, std::int64_t stride) {
      if (stride > INT32_MAX) return;
      const int head = first > free ? 1 : 0;  // The entry that the first delta leads from joins if it is in no run.
      free = first + count;
      for (int i = first - head; i < free; i += max_unit_size) {
        found_.push_back({direction, static_cast<int>(stride), begin + i, std::min(free - i, max_unit_size)});
      }
    });
    begin = end;
  }
  return found_;
}

void Window::take(Direction direction, const std::vector<int>& strides) {
  for (const Run& run : detect(direction)) {
    if (std::find(strides.begin(), strides.end(), run.stride) == strides.end()) continue;
    taken_.push_back({direction, run.stride, static_cast<int>(in_runs_.size()), run.size});
    for (int i = run.begin; i < run.begin + run.size; ++i) {
      in_runs_.push_back(by_line_[i]);
      is_taken_[by_line_[i]] = true;
    }
  }
  left_.erase(std::remove_if(left_.begin(), left_.end(), [&](int entry) { return is_taken_[entry]; }), left_.end());
}

}  // namespace pyknos::detail::csx
