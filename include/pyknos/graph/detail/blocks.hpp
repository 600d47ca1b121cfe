/// The block structure of a matrix with several unknowns per mesh node. A node is some consecutive rows with the same
/// columns, and a block is where one node's rows cross another's columns.
#pragma once

#include <pyknos/core/detail/host/arrays.hpp>
#include <pyknos/core/detail/input/crs_input.hpp>

namespace pyknos::detail {

enum class Alignment {
  any,     ///< A node may begin at any row, and some rows may be in none.
  strict,  ///< Nearly every row must be in a node, and each node begins at a multiple of the block size.
};

struct BlockSize {
  int size = 1;
  double share = 0;  ///< Of the entries that lie in such blocks.
  double run = 0;    ///< The mean length of the runs of rows with the same columns.
};

/// The block size up to `max_size` that saves the most indices in a sample of the rows, or 1 if none saves many. With
/// strict alignment it is the largest that saves many.
BlockSize find_block_size(const CrsInput& input, int max_size, Alignment alignment);

/// Which rows form nodes of a given height. Rows outside any node, such as what Dirichlet conditions leave of one,
/// stand alone.
class Nodes {
 public:
  /// All of the first `count` indices are in nodes, one after another.
  explicit Nodes(int height = 1, std::int64_t count = 0) : height_(height), end_(count) {}

  /// Cuts as many nodes as it can from each run of rows with the same columns. repeats(row) tells whether a row has
  /// the columns of the one before it. The columns from `rows` to `cols` are taken to be nodes, one after another.
  template <class Repeats>
  Nodes(int height, std::int64_t rows, std::int64_t cols, const Repeats& repeats)
      : height_(height), end_(cols - (cols - rows) % height), places_(height == 1 ? 0 : rows) {
    // Each thread takes the runs that begin in its range.
    for_ranges("pyknos::find_nodes", places_.size(), [&](int /*part*/, std::int64_t first, std::int64_t end) {
      while (first > 0 && first < end && repeats(first)) ++first;
      while (first < end) {
        std::int64_t run = 1;
        while (first + run < rows && repeats(first + run)) ++run;
        for (std::int64_t i = 0; i < run; ++i)
          places_[first + i] = static_cast<std::uint8_t>(i < run - run % height ? 1 + i % height : 0);
        first += run;
      }
    });
  }

  int height() const { return height_; }
  bool is_in_node(std::int64_t row) const { return place(row) != 0; }
  bool starts_node(std::int64_t row) const { return place(row) == 1; }
  bool continues_node(std::int64_t row) const { return place(row) > 1; }
  /// The first row of a row's node and the rows of that node, or the row itself and 1.
  std::int64_t head_of(std::int64_t row) const { return is_in_node(row) ? row + 1 - place(row) : row; }
  int size_of(std::int64_t row) const { return is_in_node(row) ? height_ : 1; }

  /// Whether all the columns of a node begin here, in a row that ends at `end`.
  template <class Column>
  bool starts_block(const Column* column, const Column* end) const {
    return starts_node(*column) && end - column >= height_ && column[height_ - 1] == *column + height_ - 1;
  }

 private:
  /// Counts from 1 within a node, and is 0 outside.
  int place(std::int64_t row) const {
    if (height_ == 1) return 0;
    if (row < places_.size()) return places_[row];
    return row < end_ ? 1 + static_cast<int>((row - places_.size()) % height_) : 0;
  }

  int height_;
  std::int64_t end_;  ///< Of the nodes that follow the listed rows.
  HostArray<std::uint8_t> places_;
};

}  // namespace pyknos::detail
