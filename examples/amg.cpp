// Solves a heat problem with algebraic multigrid.
#include <pyknos/gallery/generate.hpp>
#include <pyknos/solvers.hpp>

#include <iostream>

int main(int argc, char** argv) {
  const Kokkos::ScopeGuard kokkos(argc, argv);
  const auto A = pyknos::generate<KokkosSparse::CrsMatrix<double, int, Kokkos::DefaultExecutionSpace>>("diffusion7:30");
  const Kokkos::View<double*> b("b", A.numRows());
  const Kokkos::View<double*> x("x", A.numRows());
  Kokkos::deep_copy(b, 1.0);

  pyknos::AmgSolver solver(A);
  const pyknos::SolveResult result = solver.solve(b, x);

  for (const pyknos::LevelInfo& level : solver.levels())
    std::cout << level.rows << " rows in " << to_string(level.precision) << ", " << level.bytes << " bytes\n";
  std::cout << to_string(result.status) << " after " << result.iterations << " iterations\n";
  return result.converged() ? 0 : 1;
}
