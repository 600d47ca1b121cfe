#pragma once

#include "contender.hpp"

#include <pyknos/gallery/generate.hpp>
#include <pyknos/gallery/hpcg.hpp>
#include <pyknos/solvers/cg.hpp>

namespace pyknos::bench {

using Host = Kokkos::DefaultHostExecutionSpace;
using HostCrs = Crs<double, Host>;
using HostMatrix = Matrix<double, int, Host>;
using HostVector = Vector<double, Host>;

/// Improves x towards the solution of HPCG's A x = b, and returns the iterations it took.
using Solver = std::function<int(const HostVector& b, const HostVector& x, const CgOptions&)>;

template <class Preconditioner>
Solver pyknos_cg(const HostMatrix& matrix, const Preconditioner& preconditioner) {
  const auto cg = std::make_shared<Cg<HostMatrix>>(matrix);
  return [cg, preconditioner](const HostVector& b, const HostVector& x, const CgOptions& options) {
    return cg->solve(b, x, preconditioner, options).iterations;
  };
}

/// The finest matrix and HPCG's multigrid, with convert(crs) and Smoother(crs) on each level.
template <class Smoother, class Convert>
auto hierarchy(HpcgGrid grid, const Convert& convert) {
  auto a = generate<HostCrs>(detail::hpcg_spec(grid));
  auto finest = convert(a);
  InjectionMultigrid<decltype(finest), Smoother> multigrid(finest, Smoother(a));
  for (int level = 1; level < detail::hpcg_levels; ++level) {
    const std::vector<std::int64_t> fine_rows = detail::coarsen(grid);
    a = generate<HostCrs>(detail::hpcg_spec(grid));
    multigrid.add_level(convert(a), Smoother(a), fine_rows);
  }
  return std::pair(finest, multigrid);
}

/// Pyknos's CG and multigrid on uncompressed matrices, with the classic Gauss-Seidel in the order and on the
/// threads that SweepOrder::automatic has.
Solver plain_crs_solver(const HpcgGrid& grid);

/// Kokkos Kernels' spmv, BLAS and multicolour Gauss-Seidel, in the same multigrid.
Solver kokkos_kernels_solver(const HpcgGrid& grid);

}  // namespace pyknos::bench
