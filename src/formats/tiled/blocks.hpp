#pragma once

#include "shared_table.hpp"

#include <pyknos/core/detail/crs_input.hpp>
#include <pyknos/formats/options.hpp>

namespace pyknos::detail::tiled {

/// The stored blocks of a symmetric matrix with several unknowns a node. A node is `height` neighbouring rows with the
/// same columns, and a block is where one node's rows cross another's columns.
class Blocks {
 public:
  /// The height is that of `find_height`.
  Blocks(const CrsInput& input, int height, Goal goal);

  /// The height that divides most runs of rows with the same columns, or 0 if blocks would not pay.
  static int find_height(const CrsInput& input, Goal goal);

  bool empty() const { return height_ == 0; }
  int height() const { return height_; }
  const SharedTable& table() const { return table_; }

  bool starts_node(std::int64_t row) const {
    return row < static_cast<std::int64_t>(starts_node_.size()) && starts_node_[row] != 0;
  }

  bool continues_node(std::int64_t row) const {
    for (int back = 1; back < height_ && back <= row; ++back) {
      if (starts_node(row - back)) return true;
    }
    return false;
  }

  /// Whether a block begins at this column of a node's row, which ends at `end`.
  bool starts_block(const std::int64_t* column, const std::int64_t* end) const {
    return starts_node(*column) && end - column >= height_ && column[height_ - 1] == *column + height_ - 1;
  }

  /// Whether the table holds a node's block at this column, and not just its mirror image.
  bool owns(std::int64_t row, std::int64_t column) const { return column >= row || row - column > reach_; }

  /// The place of the first block of the node that starts at a row.
  std::int64_t place_of(std::int64_t row) const { return first_block_[row] * height_ * height_; }

  /// The place of that node's block at a column, or -1.
  std::int64_t place_of(std::int64_t row, std::int64_t column) const;

 private:
  void find_nodes(const CrsInput& input);
  template <class F>
  void for_each_own_block(const char* label, const CrsInput& input, const F& f) const;

  int height_;
  std::int64_t reach_ = INT64_MAX;  ///< How many rows back a mirror image may lie.
  std::vector<std::uint8_t> starts_node_;
  std::vector<std::int64_t> first_block_;  ///< For each row, and the end.
  std::vector<std::int32_t> columns_;      ///< For each block.
  SharedTable table_;
};

}  // namespace pyknos::detail::tiled
