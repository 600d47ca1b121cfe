#include <pyknos/graph/detail/level_sets.hpp>

namespace pyknos::detail {

LevelSets find_level_sets(const Pattern& pattern, const Permutation& sweep, const Permutation& local,
                          std::int64_t batch_rows, std::vector<std::int64_t> cuts) {
  constexpr const char* label = "pyknos::level_sets";
  using Level = std::uint64_t;  // The batch in the upper half, and the set's number within it in the lower.
  cuts.insert(cuts.begin(), 0);
  cuts.push_back(pattern.rows);
  std::vector<Level> levels(pattern.rows);  // For each place of the sweep.
  std::vector<std::uint32_t> first_set_of_batch(cuts.size() + pattern.rows / batch_rows + 1);
  for_each_index(label, static_cast<std::int64_t>(cuts.size()) - 1, [&](std::int64_t piece) {
    for (std::int64_t begin = cuts[piece], end = cuts[piece + 1], place = begin; place < end; ++place) {
      const std::int64_t row = sweep.user(place);
      Level level = std::max(levels[place], static_cast<Level>(piece + local.inner(row) / batch_rows) << 32);
      std::for_each(pattern.begin(row), pattern.end(row), [&](std::uint32_t column) {
        if (const std::int64_t other = sweep.inner(column); other >= begin && other < place)
          level = std::max(level, levels[other] + 1);
      });
      // A later row must wait too, even if it has no entry in this row's column.
      std::for_each(pattern.begin(row), pattern.end(row), [&](std::uint32_t column) {
        if (const std::int64_t other = sweep.inner(column); other > place && other < end)
          levels[other] = std::max(levels[other], level + 1);
      });
      levels[place] = level;
      std::uint32_t& count = first_set_of_batch[(level >> 32) + 1];
      count = std::max(count, static_cast<std::uint32_t>(level) + 1);
    }
  });
  std::partial_sum(first_set_of_batch.begin(), first_set_of_batch.end(), first_set_of_batch.begin());

  LevelSets sets;
  sets.order = {pattern.rows, [&](std::uint32_t* users) {
                  const auto set_at = [&](std::int64_t local_place) {
                    const Level level = levels[sweep.inner(local.user(local_place))];
                    return first_set_of_batch[level >> 32] + static_cast<std::uint32_t>(level);
                  };
                  const auto starts = sort_by_key(pattern.rows, first_set_of_batch.back(), set_at, users);
                  sets.starts.assign(starts.begin(), starts.end());
                  for_each_index(label, pattern.rows, [&](std::int64_t i) { users[i] = local.user(users[i]); });
                }};
  return sets;
}

}  // namespace pyknos::detail
