#include "blocks.hpp"

#include "../places_in_nodes.hpp"
#include "probe.hpp"
#include "tile_writer.hpp"

#include <pyknos/core/detail/bytes/bits.hpp>
#include <pyknos/core/detail/host/arrays.hpp>
#include <pyknos/formats/detail/tiled/bytes.hpp>

#include <algorithm>
#include <array>

namespace pyknos::detail::tiled {
namespace {

/// Smaller blocks take as few bytes in segments.
constexpr int least_height = 3;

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
    const int length = end_of_run(first) - first;
    for (int height = least_height; height <= max_segment_height; ++height)
      votes[height] += length % height == 0 ? 1 : 0;
  }
  for (int height = max_segment_height; height >= least_height; --height) {
    if (probe.is_most(votes[height])) return probe.values_take_over(0.9, goal) ? height : 0;
  }
  return 0;
}

Blocks::Blocks(const CrsInput& input, int height) : height_(height) {
  if (empty()) return;
  find_nodes(input);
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

void Blocks::find_nodes(const CrsInput& input) {
  constexpr const char* label = "pyknos::find_nodes";
  const HostArray<bool> repeats(input.rows);
  for_each_row(label, input, [&](std::int64_t row, RowBlock& rows) {
    const std::int64_t length = input.row_map[row + 1] - input.row_map[row];
    repeats[row] = row > 0 && length > 0 && length <= std::int64_t{UINT8_MAX} * height_ &&
                   input.row_map[row] - input.row_map[row - 1] == length;
    if (!repeats[row]) return;
    rows.assign(input, row - 1, 2);
    repeats[row] = same_columns(rows, 0, 1);
  });
  places_ = places_in_nodes(input.rows, height_, [&](std::int64_t row) { return repeats[row]; });
}

/// Calls f(node, number in the node, first entry), in parallel.
template <class F>
void Blocks::for_each_block(const char* label, const CrsInput& input, const F& f) const {
  for_each_row(label, input, [&](std::int64_t row, RowBlock& node) {
    if (!starts_node(row)) return;
    node.assign(input, row, height_);
    int number = 0;
    for (const std::int64_t* column = node.row(0); column != node.row(1); ++column) {
      if (starts_block(column, node.row(1))) f(node, number++, column - node.row(0));
    }
  });
}

}  // namespace pyknos::detail::tiled
