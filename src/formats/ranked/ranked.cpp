#include <pyknos/core/detail/bytes/bits.hpp>
#include <pyknos/core/detail/host/arrays.hpp>
#include <pyknos/formats/detail/ranked/ranked.hpp>

#include <atomic>

namespace pyknos::detail {
namespace ranked {
namespace {

/// Columns are ranked only by the power of four of their entries, and otherwise keep the user's order. That keeps what
/// locality they have, and lets a product copy x in a few forward sweeps.
constexpr int classes = 6;
constexpr int enough_entries = 1 << 2 * (classes - 1);

/// The most used columns have class 0, and the empty ones `classes`.
int class_of(int entries) { return classes - (bit_width(std::min(entries, enough_entries)) + 1) / 2; }

/// The user's column for each rank.
std::vector<std::uint32_t> rank_columns(const CrsInput& input) {
  constexpr const char* label = "pyknos::rank_columns";
  const HostArray<std::atomic<int>> counts(input.cols);
  for_each_index(label, input.cols, [&](std::int64_t i) { counts[i].store(0, std::memory_order_relaxed); });
  scan_rows(label, input, [&](int /*part*/, const RowBlock& block) {
    for (const std::int64_t column : block.columns) prefetch_element(counts.data(), column);
    for (const std::int64_t column : block.columns) {
      // The count stops where it no longer matters, so that the threads do not fight over the most used columns.
      if (counts[column].load(std::memory_order_relaxed) < enough_entries)
        counts[column].fetch_add(1, std::memory_order_relaxed);
    }
  });
  std::vector<std::uint32_t> order(input.cols);
  const auto class_of_column = [&](std::int64_t i) { return class_of(counts[i].load(std::memory_order_relaxed)); };
  order.resize(sort_by_key(input.cols, classes + 1, class_of_column, order.data())[classes]);
  return order;
}

/// Replaces a block's columns by their ranks, and sorts each row again.
template <class Bits>
void renumber(RowBlock& block, const std::uint32_t* ranks) {
  std::vector<std::uint64_t> keys(block.size());  // A rank, and below it the entry's place in the block.
  for (std::int64_t i = 0; i < block.size(); ++i) keys[i] = std::uint64_t{ranks[block.columns[i]]} << 32 | i;
  for (int row = 0; row < block.rows(); ++row)
    std::sort(keys.begin() + block.starts[row], keys.begin() + block.starts[row + 1]);
  std::vector<std::uint8_t> values(block.size() * sizeof(Bits));
  for (std::int64_t i = 0; i < block.size(); ++i) {
    block.columns[i] = static_cast<std::int64_t>(keys[i] >> 32);
    std::memcpy(&values[i * sizeof(Bits)], block.values + (keys[i] & UINT32_MAX) * sizeof(Bits), sizeof(Bits));
  }
  block.own_values = std::move(values);
}

/// A very long row is cut into pieces first, and each is sorted by itself. So the pieces follow each other in the
/// user's order of the columns, as they do in every format.
CrsInput in_ranks(const CrsInput& input, const std::vector<std::uint32_t>& order) {
  const auto ranks = std::make_shared<const HostArray<std::uint32_t>>(input.cols);
  CrsInput result = input;
  result.cols = static_cast<std::int64_t>(order.size());
  for_each_index("pyknos::invert_order", result.cols,
                 [&](std::int64_t rank) { (*ranks)[order[rank]] = static_cast<std::uint32_t>(rank); });
  result.produce = [input, ranks](RowBlock& block) {
    block.assign(input, block.first_row, block.rows(), block.first_entry, block.first_entry + block.size());
    with_bits(block.scalar, [&](auto bits) { renumber<decltype(bits)>(block, ranks->data()); });
  };
  return result;
}

}  // namespace
}  // namespace ranked

Draft Ranked::encode(const CrsInput& input, const Request& request) {
  require_narrow_columns(input, "the ranked format", tiled::max_columns);
  const std::vector<std::uint32_t> order = ranked::rank_columns(input);
  Draft draft = Tiled::encode_with_index_table(ranked::in_ranks(input, order), request, bytes_of(order));
  draft.layout.format = Format::ranked;
  draft.layout.cols = input.cols;
  return draft;
}

void Descriptor<Format::ranked>::validate_tables(const Encoding& matrix) {
  validate_directory(matrix);
  const auto* table = matrix.at<std::uint32_t>(matrix.index_table);
  std::vector<std::uint32_t> columns(table, table + as_stored(matrix).cols);
  std::sort(columns.begin(), columns.end());
  expect(std::adjacent_find(columns.begin(), columns.end()) == columns.end(), "a column has two ranks");
  expect(columns.empty() || columns.back() < matrix.cols, "a column is out of range");
}

}  // namespace pyknos::detail
