#include <pyknos/core/detail/host/parallel.hpp>
#include <pyknos/core/detail/host/partition.hpp>
#include <pyknos/solvers/detail/relaxation/schedules.hpp>

namespace pyknos::detail {
namespace {

constexpr int most_blocks_per_thread = 8;

/// Which blocks have entries in the columns of which.
class Coupling {
 public:
  Coupling(const Encoding& matrix, Collector collect, const std::vector<std::int64_t>& starts)
      : blocks_(static_cast<int>(starts.size()) - 1), coupled_(blocks_ * blocks_) {
    const auto rows_before = [&](std::int64_t block) { return matrix.first_row(starts[block]); };
    host_parallel_for("pyknos::couple_blocks", blocks_, [&](std::int64_t block) {
      Expander expander(matrix, collect);
      const std::int64_t begin = rows_before(block);
      const std::int64_t end = rows_before(block + 1);
      for (std::int64_t chunk = starts[block]; chunk < starts[block + 1]; ++chunk) {
        for (const std::int64_t column : expander.list(chunk).columns) {
          if ((column >= begin && column < end) || column >= matrix.rows) continue;
          coupled_[block * blocks_ + last_item_before(column, blocks_, rows_before)] = 1;
        }
      }
    });
  }

  /// For two blocks that are each made of `size` of the smallest.
  bool between(int a, int b, int size) const {
    for (int i = a * size; i < (a + 1) * size; ++i) {
      for (int j = b * size; j < (b + 1) * size; ++j) {
        if (coupled_[i * blocks_ + j] != 0 || coupled_[j * blocks_ + i] != 0) return true;
      }
    }
    return false;
  }

 private:
  int blocks_;
  std::vector<std::uint8_t> coupled_;
};

/// Puts each block into the first stage that has no neighbour of it.
std::vector<std::vector<int>> colour_blocks(const Coupling& coupling, int blocks, int size) {
  std::vector<std::vector<int>> stages;
  for (int block = 0; block < blocks; ++block) {
    const auto is_free = [&](const std::vector<int>& stage) {
      return std::none_of(stage.begin(), stage.end(), [&](int other) { return coupling.between(block, other, size); });
    };
    const auto stage = std::find_if(stages.begin(), stages.end(), is_free);
    (stage == stages.end() ? stages.emplace_back() : *stage).push_back(block);
  }
  return stages;
}

}  // namespace

/// Takes the largest blocks that keep the threads as busy as any, since fewer blocks converge better.
BlockSchedule schedule_blocks(const Encoding& matrix, Collector collect, int threads) {
  BlockSchedule best{{{0, matrix.chunks}}};
  if (threads == 1 || matrix.chunks < 2 * threads) return best;
  const int smallest = most_blocks_per_thread * threads;
  std::vector<std::int64_t> starts(smallest + 1);
  for (int i = 0; i <= smallest; ++i) {
    starts[i] = share_start(i, smallest, matrix.chunks, [&](std::int64_t chunk) { return matrix.work_before(chunk); });
    while (starts[i] < matrix.chunks && matrix.continues(starts[i])) ++starts[i];
  }
  const Coupling coupling(matrix, collect, starts);

  int least_time = smallest;
  for (int size = most_blocks_per_thread; size >= 1; size /= 2) {
    BlockSchedule schedule;
    int time = 0;
    for (const std::vector<int>& stage : colour_blocks(coupling, smallest / size, size)) {
      time += round_up(static_cast<int>(stage.size()), threads) / threads * size;
      schedule.emplace_back();
      for (const int block : stage) schedule.back().push_back({starts[block * size], starts[(block + 1) * size]});
    }
    if (time < least_time) std::tie(least_time, best) = std::pair(time, schedule);
  }
  return best;
}

}  // namespace pyknos::detail
