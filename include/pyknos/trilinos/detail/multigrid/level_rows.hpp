/// The set-up's work on one rank's rows of a level. It needs no communication, and is compiled once.
///
/// A level's vectors are kept in an inner order with good locality. Unless the levels are lossless, they are also
/// scaled, so that left A right has ones on its diagonal and floats and halves can hold a problem of any scale:
///
///   inner b = left * user's b        user's x = right * inner x
#pragma once

#include <pyknos/core/detail/input/crs_input.hpp>

#include <algorithm>
#include <cmath>

namespace pyknos::detail {

struct LevelOrder {
  /// The user's own order.
  explicit LevelOrder(std::int64_t rows = 0);
  explicit LevelOrder(std::vector<std::uint32_t> users);

  std::int64_t size() const { return static_cast<std::int64_t>(user_rows.size()); }
  bool is_users() const { return std::is_sorted(user_rows.begin(), user_rows.end()); }

  std::vector<std::uint32_t> user_rows, inner_rows;
  std::vector<std::int64_t> fronts;  ///< The first row of each, if the order is for sweeps.
};

// These take a canonical matrix with fewer than 2^32 entries, whose first columns are its rows.

/// Keeps the user's order unless that is scattered.
LevelOrder local_order(const CrsInput& a);

/// The columns of a prolongator in the order in which the rows of a finer level first use them. So a coarse level has
/// the locality of the one above it, and so do the transfers between them. The first `own` columns are its rows.
LevelOrder inherited_order(const CrsInput& p, const LevelOrder& finer, std::int64_t own);

/// An order in which a Gauss-Seidel sweep has the same result as in the user's. It consists of fronts, whose rows share
/// no entry and so can fill vector registers. It follows the local order as far as it can.
LevelOrder order_for_sweeps(const CrsInput& a, const LevelOrder& local);

/// What a level's diagonal says of it. An entry that is zero or not finite counts as 1.
struct Diagonal {
  std::vector<double> entries;  ///< In the user's order. One that is not real has its magnitude here.
  double least = HUGE_VAL;      ///< Of the true entries' magnitudes, in the rows that are not all zeros.
  bool is_real = true;
  bool suits_floats = true;  ///< Whether scaled vectors will stay well within their range.
};

Diagonal diagonal_of(const CrsInput& a);

/// Whether the matrix takes under a byte per entry without loss, as a constant stencil does.
bool is_smaller_lossless(const CrsInput& a, const Diagonal& diagonal);

/// How a matrix's rows and columns become those of a cycle.
struct Renumbering {
  std::vector<std::uint32_t> user_rows;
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
LevelBlocks renumbered(const CrsInput& a, Renumbering how, bool may_split);

}  // namespace pyknos::detail
