#pragma once

#include "core/pattern.hpp"

namespace pyknos::detail::domains {

/// A node is `height` neighbouring rows with the same columns, as the unknowns of one mesh node have. A block is where
/// one node's rows cross another's columns. Rows outside any node, such as what Dirichlet conditions leave of one,
/// stand alone. The columns beyond the last row are taken to be nodes, one after another.
class Nodes {
 public:
  Nodes(const Pattern& pattern, int height);

  int height() const { return height_; }
  bool is_in_node(std::int64_t row) const { return place(row) != 0; }

  /// The first row of a row's node and the rows of that node, or the row itself and 1.
  std::int64_t head_of(std::int64_t row) const { return is_in_node(row) ? row + 1 - place(row) : row; }
  int size_of(std::int64_t row) const { return is_in_node(row) ? height_ : 1; }

  /// Whether all the columns of a node begin here, in a row that ends at `end`.
  bool starts_block(const std::uint32_t* column, const std::uint32_t* end) const {
    return place(*column) == 1 && end - column >= height_ && column[height_ - 1] == *column + height_ - 1;
  }

 private:
  /// Counts from 1 within a node, and is 0 outside.
  int place(std::int64_t row) const {
    if (height_ == 1) return 0;
    if (row < places_.size()) return places_[row];
    return row < end_of_ghosts_ ? 1 + static_cast<int>((row - places_.size()) % height_) : 0;
  }

  int height_;
  std::int64_t end_of_ghosts_;
  HostArray<std::uint8_t> places_;
};

}  // namespace pyknos::detail::domains
