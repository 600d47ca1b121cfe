#include <pyknos/gallery/generate.hpp>
#include <pyknos/pyknos.hpp>

int main(int argc, char** argv) {
  const Kokkos::ScopeGuard kokkos(argc, argv);
  using Crs = KokkosSparse::CrsMatrix<double, int, Kokkos::DefaultExecutionSpace>;
  const Crs A = pyknos::generate<Crs>("laplace7:40");  // Or your own matrix.
  const Kokkos::View<double*> x("x", A.numCols()), y("y", A.numRows());
  Kokkos::deep_copy(x, 1.0);

  const auto C = pyknos::compress(A);    // This is lossless, and picks the format.
  pyknos::spmv("N", 1.0, C, x, 0.0, y);  // In place of KokkosSparse::spmv("N", 1.0, A, x, 0.0, y).

  const auto result = Kokkos::create_mirror_view_and_copy(Kokkos::HostSpace(), y);
  return result(0) == 3 ? 0 : 1;  // The first row has 6 on the diagonal, and -1 three times.
}
