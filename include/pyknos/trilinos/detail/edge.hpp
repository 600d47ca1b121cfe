/// A rank's rows in two blocks, so that most of a product need not wait for the ghosts:
///
///                own columns   ghosts
///   all rows   [     own     |   0   ]
///   edge rows  [      0      | edge  ]
#pragma once

#include <pyknos/core/detail/input/crs_input.hpp>
#include <pyknos/core/detail/vectors.hpp>

namespace pyknos::detail {

/// The rows of a canonical matrix that have columns from `own` on, or nothing if more than one entry in `rarity` is
/// in such a column.
std::vector<std::int64_t> edge_rows(const CrsInput& a, std::int64_t own, int rarity);

/// The columns from `first` to `end` of some rows, or of all if none are listed. The result's columns count from
/// `first`. The matrix need not be sorted, but must have no duplicate entries.
CrsInput block_of(const CrsInput& a, std::int64_t first, std::int64_t end, const std::vector<std::int64_t>& rows = {});

/// Adds the edge's products to their rows of y.
template <class T>
struct AddEdge {
  Vectors<T> y;
  Vectors<const T> products;
  const std::int64_t* rows;
  const Real<T>* weights = nullptr;  ///< For each row of y, or null for ones.

  PYKNOS_INLINE void operator()(std::int64_t i) const {
    const Real<T> weight = weights == nullptr ? 1 : weights[rows[i]];
    for (std::int64_t k = 0; k < y.count; ++k) y[k][rows[i]] += weight * products[k][i];
  }
};

}  // namespace pyknos::detail
