/// The set-up's work on one rank's rows of a level. It needs no communication, and is compiled once.
#pragma once

#include <pyknos/graph/detail/pattern.hpp>
#include <pyknos/graph/detail/permutation.hpp>

#include <algorithm>
#include <cmath>

namespace pyknos::detail {

/// The columns of a prolongator in the order in which the rows of a finer level first use them. So a coarse level has
/// the locality of the one above it, and so do the transfers between them. The first `own` columns are its rows.
Permutation inherited_order(const Pattern& p, const Permutation& finer, std::int64_t own);

/// What a level's diagonal says of it. An entry that is zero or not finite counts as 1.
struct Diagonal {
  std::vector<double> entries;  ///< In the user's order. One that is not real has its magnitude here.
  double least = HUGE_VAL;      ///< Of the true entries' magnitudes, in the rows that are not all zeros.
  bool is_real = true;
  bool suits_floats = true;  ///< Whether scaled vectors will stay well within their range.
};

/// The matrix's first columns must be its rows.
Diagonal diagonal_of(const Pattern& a);

/// Whether the matrix takes under a byte per entry without loss, as a constant stencil does.
bool is_smaller_lossless(const CrsInput& a, const Diagonal& diagonal);

/// How a matrix's rows and columns become those of a cycle.
struct Renumbering {
  Permutation row_order;
  std::vector<double> row_scales;     ///< In the new order.
  std::vector<std::uint32_t> places;  ///< Of each column, where the ghosts follow the rank's own elements.
  std::vector<double> column_scales;  ///< For each of those places.
  std::int64_t own_columns;
  ScalarKind scalar;
};

/// The blocks of edge.hpp, as unsorted rows. If there are no edge rows, `main` has the ghosts' columns too.
struct LevelBlocks {
  CrsInput main, edge{};
  std::vector<std::int64_t> edge_rows{};
};

/// The blocks refer to the matrix. It is split only if `may_split`, and if few of its entries are in the edge.
LevelBlocks renumbered(const Pattern& a, Renumbering how, bool may_split);

}  // namespace pyknos::detail
