/// HPCG's problem and its preconditioner. Pyknos exploits the stencil's regularity, which HPCG's rules forbid, so
/// nothing measured with this is an HPCG rating.
#pragma once

#include <pyknos/gallery/detail/gallery.hpp>
#include <pyknos/io/detail/from_source.hpp>
#include <pyknos/io/detail/source_rows.hpp>
#include <pyknos/solvers/multigrid.hpp>

namespace pyknos {

/// The size of a grid.
struct HpcgGrid {
  std::int64_t nx;  ///< The points along x, which are neighbouring rows.
  std::int64_t ny;  ///< The points along y.
  std::int64_t nz;  ///< The points along z.
};

namespace detail {

inline constexpr int hpcg_levels = 4;

inline std::string hpcg_spec(const HpcgGrid& grid) {
  return "hpcg:" + std::to_string(grid.nx) + 'x' + std::to_string(grid.ny) + 'x' + std::to_string(grid.nz);
}

/// Halves a grid, and returns the old number of each point that is left: those with even coordinates.
inline std::vector<std::int64_t> coarsen(HpcgGrid& grid) {
  std::vector<std::int64_t> rows;
  for (std::int64_t z = 0; z < grid.nz; z += 2) {
    for (std::int64_t y = 0; y < grid.ny; y += 2) {
      for (std::int64_t x = 0; x < grid.nx; x += 2) rows.push_back((z * grid.ny + y) * grid.nx + x);
    }
  }
  grid = {grid.nx / 2, grid.ny / 2, grid.nz / 2};
  return rows;
}

}  // namespace detail

/// Makes HPCG's 27-point stencil, and compresses it as it is generated. HPCG's right-hand side is its product with
/// ones.
/// @param grid The grid.
/// @param options As for `compress`.
/// @return The matrix.
/// @throws Error If the grid is too large for the ordinal type, or an option is out of range.
template <class Compressed>
Compressed hpcg_matrix(const HpcgGrid& grid, const Options& options = {}) {
  const detail::Region region("pyknos::compress");
  const detail::IndexRange range{detail::largest<typename Compressed::ordinal_type>};
  return detail::build<Compressed>(detail::rows_of(detail::generate_source(detail::hpcg_spec(grid), range),
                                                   detail::scalar_kind<typename Compressed::value_type>),
                                   options);
}

/// Makes HPCG's preconditioner, which has four levels.
/// @param finest The result of `hpcg_matrix`.
/// @param grid Its grid.
/// @param options How the coarser levels are compressed.
/// @param order The order of the Gauss-Seidel sweeps.
/// @return An InjectionMultigrid, under its other name, so that a variable of either type can take it.
/// @throws Error If a side of the grid is no multiple of 8, or the grid is not the matrix's.
template <class Compressed>
Multigrid<Compressed> hpcg_multigrid(const Compressed& finest, HpcgGrid grid, const Options& options = {},
                                     SweepOrder order = SweepOrder::automatic) {
  if (grid.nx % 8 != 0 || grid.ny % 8 != 0 || grid.nz % 8 != 0 || grid.nx * grid.ny * grid.nz != finest.numRows()) {
    detail::fail("pyknos::hpcg_multigrid: the grid is ", grid.nx, " x ", grid.ny, " x ", grid.nz,
                 ", but needs sides that are multiples of 8, and a point for each of the ", finest.numRows(), " rows");
  }
  const detail::Region region("pyknos::Multigrid::setup");
  Multigrid<Compressed> multigrid(finest, GaussSeidel(finest, order));
  for (int level = 1; level < detail::hpcg_levels; ++level) {
    const std::vector<std::int64_t> fine_rows = detail::coarsen(grid);
    const auto matrix = hpcg_matrix<Compressed>(grid, options);
    multigrid.add_level(matrix, GaussSeidel(matrix, order), fine_rows);
  }
  return multigrid;
}

}  // namespace pyknos
