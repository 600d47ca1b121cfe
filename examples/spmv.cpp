// A Kokkos Kernels program, and the two lines that make it a Pyknos one.
#include <pyknos/gallery/generate.hpp>
#include <pyknos/pyknos.hpp>

#include <iostream>

int main(int argc, char** argv) {
  const Kokkos::ScopeGuard kokkos(argc, argv);
  using Crs = KokkosSparse::CrsMatrix<double, int, Kokkos::DefaultExecutionSpace>;
  const auto A = pyknos::generate<Crs>("laplace7:40");
  const Kokkos::View<double*> x("x", A.numCols());
  const Kokkos::View<double*> y("y", A.numRows());
  Kokkos::deep_copy(x, 1.0);

  // Before: KokkosSparse::spmv("N", 1.0, A, x, 0.0, y);
  const auto C = pyknos::compress(A);
  pyknos::spmv("N", 1.0, C, x, 0.0, y);

  double corner = 0;
  Kokkos::deep_copy(corner, Kokkos::subview(y, 0));
  std::cout << C.nnz() << " entries in " << C.bytes() << " bytes as " << to_string(C.format()) << "; y(0) = " << corner
            << '\n';
  return corner == 3 ? 0 : 1;  // A corner has 6 on the diagonal, and three neighbours.
}
