#pragma once

#include "shared_table.hpp"

#include <pyknos/formats/options.hpp>
#include <pyknos/graph/detail/blocks.hpp>

namespace pyknos::detail::tiled {

/// The table that holds the values of a matrix's blocks, node by node.
class Blocks {
 public:
  /// The height is that of `find_height`.
  Blocks(const CrsInput& input, int height);

  /// A height that divides the matrix's block size, or 0 if blocks would not pay.
  static int find_height(const CrsInput& input, Goal goal);

  bool empty() const { return height_ == 0; }
  int height() const { return height_; }
  const SharedTable& table() const { return table_; }

  const Nodes& nodes() const { return nodes_; }

  /// The place in the table of the first block of the node that starts at a row.
  std::int64_t place_of(std::int64_t row) const { return first_block_[row] * height_ * height_; }

 private:
  template <class F>
  void for_each_block(const char* label, const CrsInput& input, const F& f) const;

  int height_;
  Nodes nodes_;
  HostArray<std::int64_t> first_block_;  ///< For each row, and the end.
  SharedTable table_;
};

}  // namespace pyknos::detail::tiled
