// Heat flows through a material that conducts better where it is hot. Each time step assembles new values into the same
// pattern, and solves with them.
#include <pyknos/gallery/generate.hpp>
#include <pyknos/pyknos.hpp>
#include <pyknos/solvers.hpp>

#include <iostream>

using Crs = KokkosSparse::CrsMatrix<double, int, Kokkos::DefaultExecutionSpace>;
using Vector = Kokkos::View<double*>;

/// Sets A to I + dt K, where K couples neighbouring nodes by a conductivity that rises with their temperatures.
void assemble(const Crs& A, const Vector& u, double dt) {
  Kokkos::parallel_for(
      "assemble", A.numRows(), KOKKOS_LAMBDA(int node) {
        auto diagonal = A.graph.row_map(node);
        double outflow = 0;
        for (auto i = A.graph.row_map(node); i < A.graph.row_map(node + 1); ++i) {
          const int other = A.graph.entries(i);
          if (other == node) diagonal = i;
          A.values(i) = other == node ? 0 : -dt * (1 + u(node) * u(other));
          outflow -= A.values(i);
        }
        A.values(diagonal) = 1 + outflow;
      });
}

/// Returns the sum of the squares if `squared`, and otherwise the plain sum.
double total(const Vector& u, bool squared) {
  double sum = 0;
  Kokkos::parallel_reduce(
      "total", u.size(), KOKKOS_LAMBDA(int node, double& part) { part += squared ? u(node) * u(node) : u(node); }, sum);
  return sum;
}

int main(int argc, char** argv) {
  const Kokkos::ScopeGuard kokkos(argc, argv);
  const auto A = pyknos::generate<Crs>("mesh:20000");  // It stands in for the pattern of your own mesh.
  const Vector u("u", A.numRows()), old("old", A.numRows());
  Kokkos::parallel_for(
      "start", u.size(), KOKKOS_LAMBDA(int node) { u(node) = 1000.0 / (100 + node); });
  const double dt = 0.5, heat = total(u, false);

  assemble(A, u, dt);
  const auto C = pyknos::compress(A);
  pyknos::Cg cg(C);

  for (int step = 1; step <= 5; ++step) {
    Kokkos::deep_copy(old, u);
    const pyknos::SolveResult result = cg.solve(old, u, pyknos::Jacobi(C));
    if (!result.converged()) return 1;
    std::cout << "step " << step << ": " << result.iterations << " iterations, heat " << total(u, false) << ", norm "
              << std::sqrt(total(u, true)) << ", " << C.bytes() << " bytes as " << to_string(C.format()) << '\n';
    assemble(A, u, dt);
    pyknos::update_values(C, A);
  }
  return std::abs(total(u, false) / heat - 1) < 1e-6 ? 0 : 1;  // No heat leaves the mesh.
}
