#pragma once

#include "shared_table.hpp"

#include <pyknos/core/detail/host/arrays.hpp>
#include <pyknos/core/detail/input/crs_input.hpp>
#include <pyknos/formats/options.hpp>

namespace pyknos::detail::tiled {

/// The blocks of a matrix with several unknowns per node. A node is `height` neighbouring rows with the same columns,
/// and a block is where one node's rows cross another's columns.
class Blocks {
 public:
  /// The height is that of `find_height`.
  Blocks(const CrsInput& input, int height);

  /// The height that divides most runs of rows with the same columns, or 0 if blocks would not pay.
  static int find_height(const CrsInput& input, Goal goal);

  bool empty() const { return height_ == 0; }
  int height() const { return height_; }
  const SharedTable& table() const { return table_; }

  bool starts_node(std::int64_t row) const { return row < places_.size() && places_[row] == 1; }
  bool continues_node(std::int64_t row) const { return row < places_.size() && places_[row] > 1; }

  /// Whether a block begins at this column of a node's row, which ends at `end`.
  bool starts_block(const std::int64_t* column, const std::int64_t* end) const {
    return starts_node(*column) && end - column >= height_ && column[height_ - 1] == *column + height_ - 1;
  }

  /// The place in the table of the first block of the node that starts at a row.
  std::int64_t place_of(std::int64_t row) const { return first_block_[row] * height_ * height_; }

 private:
  void find_nodes(const CrsInput& input);
  template <class F>
  void for_each_block(const char* label, const CrsInput& input, const F& f) const;

  int height_;
  HostArray<std::uint8_t> places_;       ///< Of each row in its node.
  HostArray<std::int64_t> first_block_;  ///< For each row, and the end.
  SharedTable table_;
};

}  // namespace pyknos::detail::tiled
