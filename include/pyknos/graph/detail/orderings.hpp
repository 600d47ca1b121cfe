/// Orders in which the neighbours in a matrix's graph are near each other. They keep each node together, ignore the
/// columns beyond the last row, and depend on the pattern alone and not on the threads.
#pragma once

#include <pyknos/graph/detail/blocks.hpp>
#include <pyknos/graph/detail/pattern.hpp>
#include <pyknos/graph/detail/permutation.hpp>

namespace pyknos::detail {

/// An order of nodes that each have `block_size` rows.
struct NodeOrder {
  int block_size = 1;
  Permutation nodes{};
  Permutation unknowns{};  ///< Brings the rows of each node together first, if the user has them apart.

  std::uint32_t user_row(std::int64_t row) const {
    return unknowns.user(std::int64_t{nodes.user(row / block_size)} * block_size + row % block_size);
  }

  Permutation rows() const;
};

/// Keeps the user's order if that is local already, and otherwise takes that of a breadth-first search. A block size of
/// 0 is found from the matrix.
NodeOrder local_order(const Pattern& pattern, int block_size = 0);

/// The order that brings each node's rows together, for a matrix that has all nodes' first unknowns, then all their
/// second ones, and so on.
Permutation interleaving(std::int64_t rows, int block_size);

/// A square matrix with its rows and columns in an order.
Pattern in_order(Pattern pattern, const Permutation& order);

struct Cells {
  Permutation order;
  std::vector<std::uint32_t> starts;  ///< The first inner row of each cell, and the end.
};

/// Grows cells of about `cell_rows` rows around sampled seeds, by giving each node to its nearest seed. The last cell
/// has the rows that no seed has reached. The matrix must have at least as many columns as rows.
Cells grow_cells(const Pattern& pattern, const Nodes& nodes, std::int64_t cell_rows);

}  // namespace pyknos::detail
