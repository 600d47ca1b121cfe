/// Finding CSX's runs. A transform of the coordinates turns each direction into lines, and one detector serves them
/// all.
#pragma once

#include <pyknos/core/detail/bytes/dictionary.hpp>
#include <pyknos/formats/detail/csx/csx.hpp>

namespace pyknos::detail::csx {

/// The fewest equal deltas that make a run.
inline constexpr int min_run = 4;

/// Delta run-length encoding: calls f(first, count, delta) for each run of at least `limit` indices that are the same
/// distance from the one before them. The first index is counted from 0.
template <class Index, class F>
void for_each_delta_run(int size, const Index& index, int limit, const F& f) {
  const auto delta = [&](int i) { return index(i) - (i == 0 ? 0 : index(i - 1)); };
  for (int first = 0, end = 1; first < size; first = end++) {
    const std::int64_t step = delta(first);
    while (end < size && index(end) - index(end - 1) == step) ++end;
    if (end - first >= limit) f(first, end - first, step);
  }
}

/// A unit of a chunk. Its entries are a range of Window::in_runs().
struct Run {
  Direction direction;
  int stride;
  int begin;
  int size;
};

/// The entries of one chunk, from which runs are taken direction by direction.
class Window {
 public:
  void assign(const RowBlock& block);

  /// The runs among the entries that are left. They stay valid until the next call.
  const std::vector<Run>& detect(Direction direction);

  /// Takes the runs of a direction that have one of some strides.
  void take(Direction direction, const std::vector<int>& strides);

  const std::vector<Run>& taken() const { return taken_; }
  const std::vector<int>& in_runs() const { return in_runs_; }
  /// In the order of the rows.
  const std::vector<int>& left() const { return left_; }
  int row(int entry) const { return rows_[entry]; }
  std::int64_t column(int entry) const { return columns_[entry]; }

 private:
  void sort_into_lines(Direction direction);

  std::vector<std::uint8_t> rows_;
  std::vector<std::int64_t> columns_;
  std::vector<int> left_, in_runs_;
  std::vector<Run> found_, taken_;

  Dictionary<std::uint64_t> lines_;
  std::vector<int> line_of_, line_ends_, by_line_;
  std::vector<bool> is_taken_;
};

}  // namespace pyknos::detail::csx
