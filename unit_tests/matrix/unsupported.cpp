// This must not compile. CMakeLists.txt lists the message that each call must draw.
#include <pyknos/pyknos.hpp>

using Vector = Kokkos::View<double*>;

void misuse(const pyknos::Matrix<double>& matrix, const Vector& x) {
  pyknos::compress(Kokkos::View<double**>());
  pyknos::spmv("N", 1, matrix, std::vector<double>(), 0, x);
  pyknos::spmv("N", 1, matrix, x, 0, Kokkos::View<int*>());
  pyknos::spmv(7, "N", 1, matrix, x, 0, x);
}
