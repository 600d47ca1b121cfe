#include <pyknos/core/detail/host/partition.hpp>
#include <pyknos/solvers/detail/relaxation/schedules.hpp>

namespace pyknos::detail {

/// Takes the largest blocks that keep the threads as busy as any, since fewer blocks converge better.
BlockSchedule schedule_blocks(const Encoding& matrix, Collector collect, int threads) {
  constexpr int most_blocks_per_thread = 8;
  BlockSchedule best{{{0, matrix.chunks}}};
  if (threads == 1 || matrix.chunks < 2 * threads) return best;
  const int smallest = most_blocks_per_thread * threads;
  std::vector<std::int64_t> starts(smallest + 1);
  for (int i = 0; i <= smallest; ++i) {
    starts[i] = share_start(i, smallest, matrix.chunks, [&](std::int64_t chunk) { return matrix.work_before(chunk); });
    while (starts[i] < matrix.chunks && matrix.continues(starts[i])) ++starts[i];
  }
  const auto rows_before = [&](std::int64_t block) { return matrix.first_row(starts[block]); };
  const GroupGraph coupling = group_graph(smallest, [&](std::int64_t block, const auto& couple) {
    Expander expander(matrix, collect);
    const std::int64_t begin = rows_before(block), end = rows_before(block + 1);
    for (std::int64_t chunk = starts[block]; chunk < starts[block + 1]; ++chunk) {
      for (const std::int64_t column : expander.list(chunk).columns) {
        if (column < begin || (column >= end && column < matrix.rows))
          couple(last_item_before(column, smallest, rows_before));
      }
    }
  });

  int least_time = smallest;
  for (int size = most_blocks_per_thread; size >= 1; size /= 2) {
    BlockSchedule schedule;
    int time = 0;
    for (const std::vector<std::int64_t>& stage : colour_groups(coupling, size)) {
      time += round_up(static_cast<int>(stage.size()), threads) / threads * size;
      schedule.emplace_back();
      for (const std::int64_t block : stage)
        schedule.back().push_back({starts[block * size], starts[(block + 1) * size]});
    }
    if (time < least_time) std::tie(least_time, best) = std::pair(time, schedule);
  }
  return best;
}

}  // namespace pyknos::detail
