/// How the coordinates that a user gives belong to the unknowns of a matrix.
#pragma once

#include <pyknos/graph/detail/orderings.hpp>
#include <pyknos/solvers/detail/multigrid/setup.hpp>

namespace pyknos::detail::amg {

struct NodeLayout {
  NearNullInput near_null;  ///< Coordinates have one row for each node, and no axis that the unknowns lack.
  int block_size;           ///< 0 if nothing tells it.
  Permutation unknowns{};   ///< Brings the unknowns of each node together.
};

/// Any input but coordinates passes as it is. `block_size` is the user's option. Throws if the rotations that the
/// coordinates stand for would not be those of this matrix.
NodeLayout match_coordinates(const NearNullInput& input, const Pattern& pattern, int block_size, const char* caller);

}  // namespace pyknos::detail::amg
