#include "cuts.hpp"

#include <pyknos/core/detail/host/partition.hpp>
#include <pyknos/formats/detail/domains/bytes.hpp>
#include <pyknos/formats/detail/layout.hpp>

namespace pyknos::detail::domains {
namespace {

/// Domains are too large for threads to get equal shares by chance. So the work is first cut into this many equal
/// shares, or fewer if those would have less than `least_entries`.
constexpr std::int64_t shares = 64;
constexpr std::int64_t least_entries = 16384;

/// Leaves most of the slots to the halo.
constexpr std::int64_t most_rows = max_slots / 4;

/// Entries in blocks take about half of the time, so twice as many are needed to hide a domain's overhead.
std::int64_t count_shares(std::int64_t entries, int height) {
  std::int64_t count = shares;
  while (count > 1 && entries / count < (height == 1 ? 1 : 2) * least_entries) count /= 2;
  return count;
}

/// The work before each inner row. A pair is the work of the earlier of its two rows.
HostArray<std::int64_t> add_up_work(const Pattern& pattern, const Permutation& order, bool has_pairs) {
  HostArray<std::int64_t> work(pattern.rows + 1);
  work[0] = 0;
  for_each_index("pyknos::weigh_rows", pattern.rows, [&](std::int64_t row) {
    const std::int64_t inner = order.inner(row);
    std::int64_t entries = pattern.length(row);
    for (const std::uint32_t* column = pattern.begin(row); has_pairs && column != pattern.end(row); ++column) {
      if (*column >= pattern.rows) break;
      const std::int64_t other = order.inner(*column);
      entries += static_cast<int>(other > inner) - static_cast<int>(other < inner);
    }
    work[inner + 1] = work_of(1, entries);
  });
  accumulate_in_place(work.data(), work.size());
  return work;
}

}  // namespace

std::int64_t preferred_rows(const CrsInput& input, int height) {
  const std::int64_t most = height == 1 ? 2048 : 4096;
  return std::clamp<std::int64_t>(input.rows / count_shares(input.nnz(), height), 1, most);
}

std::vector<Cut> cut_into_domains(const Pattern& pattern, const Nodes& nodes, const Cells& cells, bool has_pairs,
                                  std::int64_t domain_rows) {
  if (pattern.rows == 0) return {{0, 0}};
  const Permutation& order = cells.order;
  const HostArray<std::int64_t> work = add_up_work(pattern, order, has_pairs);
  std::vector<std::int64_t> rows(cells.starts.begin(), cells.starts.end());
  std::int64_t parts = count_shares(pattern.starts[pattern.rows], nodes.height());
  if (order.is_identity()) parts *= std::max<std::int64_t>(pattern.rows / (parts * domain_rows), 1);
  for (std::int64_t part = 0; part <= parts; ++part)
    rows.push_back(share_start(part, parts, pattern.rows, [&](std::int64_t row) { return work[row]; }));
  std::sort(rows.begin(), rows.end());

  std::vector<Cut> cuts{{0, 0}};
  const auto cut_at = [&](std::int64_t row) {
    if (row < pattern.rows) row = order.inner(nodes.head_of(order.user(row)));
    if (row > cuts.back().row) cuts.push_back({row, work[row]});
  };
  for (const std::int64_t end : rows) {
    const std::int64_t begin = cuts.back().row;
    const std::int64_t pieces = (end - begin + most_rows - 1) / most_rows;
    for (std::int64_t piece = 1; piece <= pieces; ++piece) cut_at(begin + (end - begin) * piece / pieces);
  }
  return cuts;
}

}  // namespace pyknos::detail::domains
