#include "selection.hpp"

#include <pyknos/core/detail/host/parallel.hpp>
#include <pyknos/core/detail/host/partition.hpp>
#include <pyknos/graph/detail/sample.hpp>

#include <map>

namespace pyknos::detail::csx {
namespace {

constexpr int windows_per_partition = 8;

/// Rarer substructures would cost more in dispatch than they save.
constexpr double min_share = 0.1;

std::vector<Window> sample(const CrsInput& input, std::int64_t begin, std::int64_t end) {
  const auto entries_before = [&](std::int64_t row) { return input.row_map[row]; };
  const std::int64_t window_entries = preferred_chunk_entries(input);
  std::vector<Window> windows;
  RowBlock block;
  std::int64_t free_row = 0;
  for (const std::int64_t sampled : sample_rows(input, windows_per_partition, begin, end)) {
    const std::int64_t row = std::max(free_row, sampled);
    if (row == input.rows) break;
    const std::int64_t limit = std::min(input.nnz(), input.row_map[row] + window_entries);
    const auto rows =
        std::clamp<std::int64_t>(last_item_before(limit, input.rows + 1, entries_before) - row, 1, max_chunk_rows);
    block.assign(input, row, static_cast<int>(rows), input.row_map[row], std::min(limit, input.row_map[row + rows]));
    windows.emplace_back().assign(block);
    free_row = row + rows;
  }
  return windows;
}

/// The strides that pass the filter, and their score: the entries that they encode less the units that takes.
std::pair<Step, std::int64_t> rate(Direction direction, std::vector<Window>& windows, std::int64_t total) {
  std::map<int, std::pair<std::int64_t, std::int64_t>> entries_and_units;
  for (Window& window : windows) {
    for (const Run& run : window.detect(direction)) {
      entries_and_units[run.stride].first += run.size;
      entries_and_units[run.stride].second += 1;
    }
  }
  std::pair<Step, std::int64_t> rated{{direction, {}}, 0};
  for (const auto& [stride, counts] : entries_and_units) {
    if (static_cast<double>(counts.first) < min_share * static_cast<double>(total)) continue;
    rated.first.strides.push_back(stride);
    rated.second += counts.first - counts.second;
  }
  return rated;
}

Plan select(std::vector<Window> windows, std::vector<Direction> directions) {
  std::int64_t total = 0;
  for (const Window& window : windows) total += static_cast<std::int64_t>(window.left().size());
  for (Plan plan;;) {
    std::pair<Step, std::int64_t> best{};
    for (const Direction direction : directions) {
      if (auto rated = rate(direction, windows, total); rated.second > best.second) best = std::move(rated);
    }
    if (best.second == 0) return plan;
    const Step& step = plan.emplace_back(best.first);
    for (Window& window : windows) window.take(step.direction, step.strides);
    directions.erase(std::find(directions.begin(), directions.end(), step.direction));
  }
}

}  // namespace

std::vector<Plan> select_substructures(const CrsInput& input, CsxVariant variant) {
  std::vector<Plan> plans(input.nnz() / partition_entries + 1);
  if (variant == CsxVariant::delta || input.nnz() == 0) return plans;
  std::vector<Direction> directions{horizontal, vertical, diagonal, antidiagonal};
  if (variant == CsxVariant::horiz) directions.resize(1);
  host_parallel_for("pyknos::csx::select", static_cast<std::int64_t>(plans.size()), [&](std::int64_t i) {
    const std::int64_t begin = i * partition_entries;
    plans[i] = select(sample(input, begin, begin + partition_entries), directions);
  });
  return plans;
}

}  // namespace pyknos::detail::csx
