#include <pyknos/core/detail/input/produced_rows.hpp>
#include <pyknos/trilinos/detail/edge.hpp>

#include <algorithm>

namespace pyknos::detail {

CrsInput block_of(const CrsInput& a, std::int64_t first, std::int64_t end, const std::vector<std::int64_t>& rows) {
  const auto row_at = [rows](std::int64_t i) { return rows.empty() ? i : rows[i]; };
  const auto is_inside = [first, end](std::int64_t column) { return column >= first && column < end; };
  const auto append = [=](std::int64_t i, std::vector<std::int64_t>& columns, std::vector<std::uint8_t>& values) {
    a.columns.visit([&](const auto* all) {
      const auto* const stop = all + a.row_map[row_at(i) + 1];
      for (const auto* run = all + a.row_map[row_at(i)]; (run = std::find_if(run, stop, is_inside)) != stop;) {
        const auto* const run_end = std::find_if_not(run, stop, is_inside);
        const auto added = columns.insert(columns.end(), run, run_end);
        if (first != 0) std::for_each(added, columns.end(), [&](std::int64_t& column) { column -= first; });
        values.insert(values.end(), a.value(run - all), a.value(run_end - all));
        run = run_end;
      }
    });
  };
  const auto length = [&](std::int64_t i) {
    return a.columns.visit([&](const auto* all) -> std::int64_t {
      return std::count_if(all + a.row_map[row_at(i)], all + a.row_map[row_at(i) + 1], is_inside);
    });
  };
  return generated_rows(rows.empty() ? a.rows : static_cast<std::int64_t>(rows.size()), end - first, a.scalar, append,
                        "pyknos::tpetra", length);
}

std::vector<std::int64_t> edge_rows(const CrsInput& a, std::int64_t own, int rarity) {
  std::vector<std::int64_t> rows;
  std::int64_t entries = 0;
  a.columns.visit([&](const auto* columns) {
    for (std::int64_t row = 0; row < a.rows; ++row) {
      const auto *const begin = columns + a.row_map[row], *const end = columns + a.row_map[row + 1];
      if (begin == end || end[-1] < own) continue;
      rows.push_back(row);
      entries += end - std::lower_bound(begin, end, own);
    }
  });
  return rarity * entries <= a.nnz() ? rows : std::vector<std::int64_t>();
}

}  // namespace pyknos::detail
