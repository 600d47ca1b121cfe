#include "breakdown.hpp"

#include <pyknos/matrix/detail/encoding/expand.hpp>

#include <algorithm>

namespace pyknos::cli {
namespace {

Breakdown::Share& share_of(const char* encoding, Breakdown& result) {
  for (Breakdown::Share& share : result.shares) {
    if (share.encoding == encoding) return share;
  }
  Breakdown::Share& share = result.shares.emplace_back(Breakdown::Share{encoding});
  share.by_cell.resize(result.cell_rows * result.cell_cols);
  return share;
}

void tally_entries(const detail::Encoding& matrix, Breakdown& result) {
  detail::Expander expander(matrix, detail::library_collector(matrix.scalar));
  for (std::int64_t chunk = 0; chunk < matrix.chunks; ++chunk) {
    const detail::EntryList& entries = expander.entries(chunk);
    const std::vector<detail::Label>& labels = entries.labels;
    for (std::size_t i = 0; i < labels.size(); ++i) {
      const auto end = i + 1 < labels.size() ? labels[i + 1].first : static_cast<std::int64_t>(entries.rows.size());
      Breakdown::Share& share = share_of(labels[i].encoding, result);
      share.entries += end - labels[i].first;
      share.by_parameter[labels[i].number] += end - labels[i].first;
      for (std::int64_t entry = labels[i].first; entry < end; ++entry) {
        const std::int64_t cell_row = entries.rows[entry] * result.cell_rows / matrix.rows;
        ++share.by_cell[cell_row * result.cell_cols + entries.columns[entry] * result.cell_cols / matrix.cols];
      }
    }
  }
}

}  // namespace

Breakdown break_down(const detail::Encoding& matrix) {
  const auto cells = [](std::int64_t extent) { return static_cast<int>(std::clamp<std::int64_t>(extent, 1, 128)); };
  Breakdown result{matrix, cells(matrix.rows), cells(matrix.cols)};
  tally_entries(matrix, result);
  auto& shares = result.shares;
  std::stable_sort(shares.begin(), shares.end(), [](const auto& a, const auto& b) { return a.entries > b.entries; });
  while (!shares.empty() && shares.back().entries == 0) shares.pop_back();
  return result;
}

}  // namespace pyknos::cli
