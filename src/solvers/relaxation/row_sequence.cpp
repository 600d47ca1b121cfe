#include <pyknos/core/detail/host/partition.hpp>
#include <pyknos/graph/detail/level_sets.hpp>
#include <pyknos/solvers/detail/relaxation/schedules.hpp>

#include <array>

namespace pyknos::detail {
namespace {

constexpr const char* sequence_label = "pyknos::sequence_rows";

/// The rows that are rearranged together. Their x should stay in the second-level cache.
constexpr std::int64_t batch_rows = 16384;

std::uint32_t user_row_of(const Encoding& matrix, std::int64_t inner_row) {
  return has_inner_order(matrix) ? matrix.at<std::uint32_t>(matrix.order)[inner_row] : inner_row;
}

/// Colours the chunks, so that no two of one colour share an entry.
Colours colour_chunks(const Pattern& all, const Encoding& matrix) {
  const HostArray<std::uint32_t> chunk_of(matrix.rows);
  for_each_index(sequence_label, matrix.chunks, [&](std::int64_t chunk) {
    for (std::int64_t i = matrix.first_row(chunk); i < matrix.first_row(chunk + 1); ++i)
      chunk_of[user_row_of(matrix, i)] = static_cast<std::uint32_t>(chunk);
  });
  return colour_groups(group_graph(matrix.chunks, [&](std::int64_t chunk, const auto& couple) {
    for (std::int64_t i = matrix.first_row(chunk); i < matrix.first_row(chunk + 1); ++i) {
      const std::int64_t row = user_row_of(matrix, i);
      for (const auto* column = all.begin(row); column != all.end(row) && *column < all.rows; ++column)
        couple(chunk_of[*column]);
    }
  }));
}

/// Sorts the rows of each level set by shape, so that their loops are predictable.
Permutation sorted_by_shape(const Pattern& all, const LevelSets& sets) {
  const auto sort = [&](std::uint32_t* users) {
    for_ranges(sequence_label, all.rows, [&](int /*part*/, std::int64_t begin, std::int64_t end) {
      std::vector<std::array<std::uint32_t, 3>> rows;
      for (auto set = std::lower_bound(sets.starts.begin(), sets.starts.end(), begin); *set < end; ++set) {
        rows.clear();
        for (std::int64_t place = set[0]; place < set[1]; ++place) {
          const RowShape shape = shape_of(all, sets.order, sets.order.user(place));
          rows.push_back({shape.earlier, shape.later, sets.order.user(place)});
        }
        std::sort(rows.begin(), rows.end());
        std::transform(rows.begin(), rows.end(), users + *set, [](const auto& row) { return row.back(); });
      }
    });
  };
  return {all.rows, sort};
}

}  // namespace

RowShape shape_of(const Pattern& all, const Permutation& order, std::int64_t row) {
  RowShape shape{};
  std::for_each(all.begin(row), all.end(row), [&, place = order.inner(row)](std::uint32_t column) {
    shape.earlier += order.inner(column) < place ? 1 : 0;
    shape.later += order.inner(column) > place ? 1 : 0;
  });
  return shape;
}

RowSequence sequence_like_users(const Pattern& all, const Encoding& matrix) {
  const Permutation inner(all.rows, [&](std::uint32_t* users) {
    for_each_index(sequence_label, all.rows, [&](std::int64_t i) { users[i] = user_row_of(matrix, i); });
  });
  return {sorted_by_shape(all, find_level_sets(all, {}, inner, batch_rows)), {{{0, all.rows}}}};
}

RowSequence sequence_by_chunks(const Pattern& all, const Encoding& matrix, int threads) {
  BlockSchedule stages;
  std::vector<std::int64_t> cuts;
  std::vector<std::int64_t> first_place(matrix.chunks);
  std::int64_t place = 0;
  for (const std::vector<std::int64_t>& chunks : colour_chunks(all, matrix)) {
    std::vector<std::int64_t> places{place}, work{0};
    for (const std::int64_t chunk : chunks) {
      first_place[chunk] = place;
      places.push_back(place += matrix.first_row(chunk + 1) - matrix.first_row(chunk));
      work.push_back(work.back() + matrix.work_before(chunk + 1) - matrix.work_before(chunk));
    }
    const auto start = [&](int thread) {
      const auto count = static_cast<std::int64_t>(chunks.size());
      return places[share_start(thread, threads, count, [&](std::int64_t i) { return work[i]; })];
    };
    std::vector<SweepBlock>& stage = stages.emplace_back();
    for (int thread = 0; thread < threads; ++thread) {
      if (start(thread) < start(thread + 1)) stage.push_back({start(thread), start(thread + 1)});
      for (std::int64_t cut = start(thread); cut < start(thread + 1); cut += batch_rows) cuts.push_back(cut);
    }
  }
  const Permutation sweep(all.rows, [&](std::uint32_t* users) {
    for_each_index(sequence_label, matrix.chunks, [&](std::int64_t chunk) {
      for (std::int64_t first = matrix.first_row(chunk), i = first; i < matrix.first_row(chunk + 1); ++i)
        users[first_place[chunk] + i - first] = user_row_of(matrix, i);
    });
  });
  return {sorted_by_shape(all, find_level_sets(all, sweep, sweep, all.rows + 1, std::move(cuts))), stages};
}

}  // namespace pyknos::detail
