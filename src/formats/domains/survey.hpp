#pragma once

#include <pyknos/core/detail/input/crs_input.hpp>

namespace pyknos::detail::domains {

/// Throws unless the format can hold a matrix of this size.
void check_limits(const CrsInput& input);

/// What a sample of a matrix says about it. That decides the size and the speed, and never the values: the encoder
/// looks up every mirror image and every block itself.
struct Survey {
  explicit Survey(const CrsInput& input);

  /// Of the sampled entries that could have a mirror image, the shares that have none, one with the same bits, one
  /// that a delta reaches, and one that is further away. All are 0 if no entry could.
  double unmatched = 0, equal = 0, nearby = 0, distant = 0;
  /// The share of all sampled entries that could: those off the diagonal, with a column that is also a row.
  double could_pair = 0;

  int height = 1;                ///< Of its nodes.
  std::int64_t domain_rows = 1;  ///< About how many each domain should have.

  /// The rows and columns around a domain per row inside it, in the user's order and in a cell of the inner order. The
  /// second is measured only where the first is large.
  double halo_as_given = 0, halo_in_cells = 0;

  /// Pairs pay if most of them need no exception.
  bool has_pairs() const { return equal + nearby > 3 * distant && equal + nearby > 0.25; }

  /// The two permutations of a product cost about as much as one more halo slot per row.
  bool reorders() const { return halo_in_cells > 0 && halo_as_given > 1.25 * halo_in_cells + 1.5; }
};

}  // namespace pyknos::detail::domains
