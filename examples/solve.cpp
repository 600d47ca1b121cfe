// Solves a system whose CRS form never exists.
#include <pyknos/solvers.hpp>

#include <iostream>

int main(int argc, char** argv) {
  const Kokkos::ScopeGuard kokkos(argc, argv);
  constexpr std::int64_t side = 100;
  constexpr std::int64_t n = side * side;

  const auto C = pyknos::compress_rows<pyknos::Matrix<double>>(n, n, [](std::int64_t row, auto& sink) {
    sink.add(row, 4.0);
    if (row % side > 0) sink.add(row - 1, -1.0);
    if (row % side < side - 1) sink.add(row + 1, -1.0);
    if (row >= side) sink.add(row - side, -1.0);
    if (row < n - side) sink.add(row + side, -1.0);
  });

  const Kokkos::View<double*> b("b", n);
  const Kokkos::View<double*> x("x", n);
  Kokkos::deep_copy(b, 1.0);

  pyknos::SolveOptions options;
  options.tolerance = 1e-10;
  const pyknos::SolveResult result = pyknos::Cg(C).solve(b, x, pyknos::GaussSeidel(C), options);

  std::cout << to_string(result.status) << " after " << result.iterations << " iterations, residual "
            << result.relative_residual << '\n';
  return result.converged() ? 0 : 1;
}
