/// The vectors that a matrix takes nearly to zero, which the coarse levels must be able to represent.
#pragma once

#include <pyknos/graph/detail/orderings.hpp>
#include <pyknos/solvers/detail/multigrid/setup.hpp>

namespace pyknos::detail::amg {

/// Throws if the input does not suit a matrix with these rows. match_coordinates checks the shape of coordinates.
void check_near_null(const NearNullInput& input, std::int64_t rows, bool may_be_complex, const char* caller);

/// How many vectors the input stands for.
int near_null_count(const NearNullInput& input, int block_size);

/// Writes them row by row in an inner order, with `parts` doubles for each element. Without any input they are a
/// constant for each of a node's unknowns. Coordinates add the rotations of a rigid body.
void write_near_null(const NearNullInput& input, const NodeOrder& order, std::int64_t nodes, int parts,
                     double* vectors);

}  // namespace pyknos::detail::amg
