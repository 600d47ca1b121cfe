#include "blocks.hpp"

#include "probe.hpp"
#include "tile_writer.hpp"

#include <pyknos/core/detail/bits.hpp>
#include <pyknos/formats/detail/tiled/bytes.hpp>

#include <algorithm>
#include <array>
#include <numeric>

namespace pyknos::detail::tiled {
namespace {

/// Whether some entries of a loaded row are mirrored. Columns beyond the last row, such as another rank's, cannot be.
bool looks_symmetric(Probe& probe, const RowBlock& rows, int row, std::int64_t last_row) {
  bool any = false;
  for (std::int64_t entry = rows.starts[row]; entry < rows.starts[row + 1]; entry += rows.length(row) / 6 + 1) {
    const std::int64_t column = rows.columns[entry];
    if (column > last_row || column == rows.first_row + row) continue;
    if (!probe.is_stored_at(entry, column, rows.first_row + row)) return false;
    any = true;
  }
  return any;
}

/// A mirror image that has left the core's own cache stalls the kernel for longer than a copy takes to stream. If such
/// images are few, they are scattered, and copying them costs little. If they are many, as in a wide band, they come in
/// order and are prefetched.
std::int64_t find_reach(const CrsInput& input) {
  constexpr std::int64_t cache_bytes = 1 << 20;
  const std::int64_t reach = cache_bytes / (input.nnz() / input.rows * size_of(input.scalar) + 1);
  Probe probe(input);
  std::int64_t below = 0;
  std::int64_t far = 0;
  for (const std::int64_t row : probe.rows()) {
    const RowBlock* rows = probe.load(row, Probe::reach);
    for (int i = 0; rows != nullptr && i < rows->rows(); ++i) {
      below += std::lower_bound(rows->row(i), rows->row(i + 1), row + i) - rows->row(i);
      far += std::lower_bound(rows->row(i), rows->row(i + 1), row + i - reach) - rows->row(i);
    }
  }
  return 3 * far <= below ? reach : INT64_MAX;
}

/// Calls f(row, room) for each row, in parallel.
template <class F>
void for_each_row(const char* label, const CrsInput& input, const F& f) {
  for_row_ranges(label, input, [&](int /*part*/, std::int64_t first_row, std::int64_t end_row) {
    RowBlock room;
    for (std::int64_t row = first_row; row < end_row; ++row) f(row, room);
  });
}

}  // namespace

int Blocks::find_height(const CrsInput& input, Goal goal) {
  Probe probe(input);
  std::array<int, max_segment_height + 1> votes{};
  for (const std::int64_t row : probe.rows()) {
    const RowBlock* rows = probe.load(row, 3);
    if (rows == nullptr || !(same_columns(*rows, 0, 1) || same_columns(*rows, 1, 2))) continue;
    rows = probe.load(row, Probe::reach);
    if (rows == nullptr) continue;
    const auto end_of_run = [&](int first) {
      int end = first + 1;
      while (end < rows->rows() && same_columns(*rows, first, end)) ++end;
      return end;
    };
    const int first = end_of_run(0);  // The run before it may have begun earlier.
    if (first == rows->rows() || rows->length(first) == 0) continue;
    if (!looks_symmetric(probe, *rows, first, input.rows - 1)) continue;
    const int length = end_of_run(first) - first;
    for (int height = 2; height <= max_segment_height; ++height) votes[height] += length % height == 0 ? 1 : 0;
  }
  for (int height = max_segment_height; height >= 2; --height) {
    if (probe.is_most(votes[height])) return probe.values_are_costly(goal) ? height : 0;
  }
  return 0;
}

Blocks::Blocks(const CrsInput& input, int height, Goal goal) : height_(height) {
  if (empty()) return;
  if (goal != Goal::size) reach_ = find_reach(input);
  find_nodes(input);
  first_block_.resize(input.rows + 1);
  for_each_own_block("pyknos::count_blocks", input, [&](const RowBlock& node, int /*number*/, std::int64_t /*entry*/) {
    ++first_block_[node.first_row + 1];
  });
  std::partial_sum(first_block_.begin(), first_block_.end(), first_block_.begin());
  const std::int64_t size = place_of(input.rows) + pack_size / 2;  // The last row of a block is read as half a pack.
  if (size > SharedTable::max_size) {
    height_ = 0;
    return;
  }
  columns_.resize(first_block_.back());
  table_ = SharedTable(input.scalar, 1, size);
  with_bits(input.scalar, [&](auto bits) {
    using Bits = decltype(bits);
    for_each_own_block("pyknos::collect_blocks", input, [&](const RowBlock& node, int number, std::int64_t entry) {
      const std::int64_t block = first_block_[node.first_row] + number;
      columns_[block] = static_cast<std::int32_t>(node.columns[entry]);
      auto* stored = reinterpret_cast<Bits*>(table_.at(0)) + block * height_ * height_;
      for (int i = 0; i < height_; ++i) {
        for (int j = 0; j < height_; ++j) *stored++ = read_as<Bits>(node.values, node.starts[i] + entry + j);
      }
    });
  });
}

void Blocks::find_nodes(const CrsInput& input) {
  starts_node_.resize(input.rows);
  for_each_row("pyknos::find_nodes", input, [&](std::int64_t row, RowBlock& rows) {
    if (row + height_ > input.rows) return;
    const std::int64_t length = input.row_map[row + 1] - input.row_map[row];
    if (length == 0 || length > std::int64_t{UINT8_MAX} * height_) return;
    if (input.row_map[row + height_] - input.row_map[row] != length * height_) return;
    rows.assign(input, row, height_);
    bool same = true;
    for (int i = 1; i < height_ && same; ++i) same = same_columns(rows, 0, i);
    starts_node_[row] = same ? 1 : 0;
  });
  for (auto row = starts_node_.begin(); row != starts_node_.end(); ++row) {  // Nodes must not overlap.
    if (*row != 0) std::fill_n(row + 1, height_ - 1, 0);
  }
}

/// Calls f(node, number in the node, first entry), in parallel.
template <class F>
void Blocks::for_each_own_block(const char* label, const CrsInput& input, const F& f) const {
  for_each_row(label, input, [&](std::int64_t row, RowBlock& node) {
    if (!starts_node(row)) return;
    node.assign(input, row, height_);
    int number = 0;
    for (const std::int64_t* column = node.row(0); column != node.row(1); ++column) {
      if (owns(row, *column) && starts_block(column, node.row(1))) f(node, number++, column - node.row(0));
    }
  });
}

std::int64_t Blocks::place_of(std::int64_t row, std::int64_t column) const {
  const auto end = columns_.begin() + first_block_[row + 1];
  const auto found = std::find(columns_.begin() + first_block_[row], end, column);
  return found == end ? -1 : (found - columns_.begin()) * height_ * height_;
}

}  // namespace pyknos::detail::tiled
