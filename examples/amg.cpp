// From a file to a solution: solves A x = b for a b of ones, with algebraic multigrid.
//
//   example_amg [A.mtx [x.mtx]]     Without a file it generates a heat problem.
#include <pyknos/gallery/generate.hpp>
#include <pyknos/io/read.hpp>
#include <pyknos/io/write.hpp>
#include <pyknos/solvers.hpp>

#include <iostream>

int main(int argc, char** argv) try {
  const Kokkos::ScopeGuard kokkos(argc, argv);
  using Crs = KokkosSparse::CrsMatrix<double, int, Kokkos::DefaultExecutionSpace>;
  const Crs A = argc > 1 ? pyknos::read_matrix<Crs>(argv[1]) : pyknos::generate<Crs>("diffusion7:30");
  const Kokkos::View<double*> b("b", A.numRows());
  const Kokkos::View<double*> x("x", A.numRows());
  Kokkos::deep_copy(b, 1.0);

  pyknos::AmgSolver solver(A);
  const pyknos::SolveResult result = solver.solve(b, x);

  for (const pyknos::LevelInfo& level : solver.levels())
    std::cout << level.rows << " rows in " << to_string(level.precision) << ", " << level.bytes << " bytes\n";
  std::cout << to_string(result.status) << " after " << result.iterations << " iterations\n";
  if (!result.converged()) {
    std::cerr << to_string(result.cause) << '\n';
    return 1;
  }
  if (argc > 2) pyknos::write_matrix_market(argv[2], x);
  return 0;
} catch (const pyknos::Error& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
