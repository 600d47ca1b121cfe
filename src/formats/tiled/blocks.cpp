#include "blocks.hpp"

#include "tile_writer.hpp"
#include "values.hpp"

#include <pyknos/core/detail/bytes/bits.hpp>
#include <pyknos/core/detail/host/arrays.hpp>
#include <pyknos/formats/detail/tiled/bytes.hpp>

#include <algorithm>

namespace pyknos::detail::tiled {

int Blocks::find_height(const CrsInput& input, Goal goal) {
  constexpr int least_height = 3;  // Smaller blocks take as few bytes in segments.
  constexpr int longest_run = 10;  // Longer runs of equal rows suit segments.
  const BlockSize found = find_block_size(input, longest_run, Alignment::any);
  for (int height = max_segment_height; height >= least_height && found.run <= longest_run; --height) {
    if (found.size % height == 0) return found.share >= 0.7 && values_take_over(input, 0.9, goal) ? height : 0;
  }
  return 0;
}

Blocks::Blocks(const CrsInput& input, int height) : height_(height) {
  if (empty()) return;
  nodes_ = Nodes(height, input.rows, input.rows, [&](std::int64_t row) {
    const std::int64_t length = input.row_map[row + 1] - input.row_map[row];
    if (length == 0 || length > std::int64_t{UINT8_MAX} * height ||
        input.row_map[row] - input.row_map[row - 1] != length)
      return false;
    thread_local RowBlock rows;
    rows.assign(input, row - 1, 2);
    return same_columns(rows, 0, 1);
  });
  first_block_ = HostArray<std::int64_t>(input.rows + 1);
  for_each_index("pyknos::count_blocks", input.rows + 1, [&](std::int64_t row) { first_block_[row] = 0; });
  for_each_block("pyknos::count_blocks", input, [&](const RowBlock& node, int /*number*/, std::int64_t /*entry*/) {
    ++first_block_[node.first_row + 1];
  });
  accumulate_in_place(first_block_.data(), first_block_.size());
  const std::int64_t size = place_of(input.rows) + pack_size / 2;  // The last row of a block is read as half a pack.
  if (size > SharedTable::max_size) {
    height_ = 0;
    return;
  }
  table_ = SharedTable(input.scalar, 1, size);
  with_bits(input.scalar, [&](auto bits) {
    using Bits = decltype(bits);
    for_each_block("pyknos::collect_blocks", input, [&](const RowBlock& node, int number, std::int64_t entry) {
      auto* stored = reinterpret_cast<Bits*>(table_.at(place_of(node.first_row))) + number * height_ * height_;
      for (int i = 0; i < height_; ++i) {
        for (int j = 0; j < height_; ++j) *stored++ = read_as<Bits>(node.values, node.starts[i] + entry + j);
      }
    });
  });
}

/// Calls f(node, number in the node, first entry), in parallel.
template <class F>
void Blocks::for_each_block(const char* label, const CrsInput& input, const F& f) const {
  for_row_ranges(label, input, [&](int /*part*/, std::int64_t first_row, std::int64_t end_row) {
    RowBlock node;
    for (std::int64_t row = first_row; row < end_row; ++row) {
      if (!nodes_.starts_node(row)) continue;
      node.assign(input, row, height_);
      int number = 0;
      for (const std::int64_t* column = node.row(0); column != node.row(1); ++column) {
        if (nodes_.starts_block(column, node.row(1))) f(node, number++, column - node.row(0));
      }
    }
  });
}

}  // namespace pyknos::detail::tiled
