#pragma once

#include <pyknos/gallery/detail/gallery.hpp>
#include <pyknos/io/detail/from_source.hpp>

#include <KokkosSparse_CrsMatrix.hpp>

namespace pyknos {

/// Makes a test matrix as a KokkosSparse::CrsMatrix with sorted rows. The spec may start with "gen:".
///
/// @code{.txt}
///   hpcg:GRID             HPCG's 27-point stencil, 26 and -1; GRID is N or NXxNYxNZ
///   laplace7:GRID         the 7-point Laplacian, 6 and -1
///   diffusion7:GRID       7 points, with a random coefficient on each face
///   mesh:N                an unstructured 3D mesh of N nodes, with about 15 entries per row
///   elasticity:N          the same mesh with dense 3x3 blocks
///   scattered-mesh:N      mesh:N with its nodes numbered at random
///   rounded-elasticity:N  elasticity:N numbered in that way, and symmetric only to rounding
///   complex-mesh:N        scattered-mesh:N with imaginary parts, which make it complex symmetric
///   rmat:SCALE            a power-law graph with 2^SCALE vertices and 16 edges drawn for each
///   dense:N               N x N random values
/// @endcode
///
/// The first seven are symmetric positive definite. A spec gives the same bits with any compiler and thread count.
/// @param spec One of the forms above.
/// @return The matrix.
/// @throws Error If the spec is malformed, or the matrix is too large for the memory or for Crs's index types.
template <class Crs>
Crs generate(std::string_view spec) {
  return detail::to_crs<Crs>(*detail::generate_source(spec, detail::index_range<Crs>()));
}

}  // namespace pyknos
