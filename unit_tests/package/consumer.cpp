// Uses nothing but Pyknos::pyknos. The argument names a file to write.
#include <pyknos/pyknos.hpp>

static_assert(PYKNOS_VERSION >= 200);

int main(int argc, char** argv) {
  const Kokkos::ScopeGuard kokkos(argc, argv);
  using Space = Kokkos::DefaultHostExecutionSpace;
  const auto C = pyknos::compress_rows<pyknos::Matrix<double, int, Space>>(
      3, 3, [](std::int64_t row, auto& sink) { sink.add(2 - row, 1.0 + row); }, {pyknos::Format::tiled});
  const auto A = pyknos::decompress(C);
  pyknos::save(pyknos::compress(A), argv[1]);

  const Kokkos::View<double*, Space> x("x", 3);
  const Kokkos::View<double*, Space> y("y", 3);
  Kokkos::deep_copy(x, 2.0);
  pyknos::spmv("N", 1.0, C, x, 0.0, y);
  pyknos::spmv("N", 1.0, pyknos::load<decltype(C)>(argv[1]), x, 1.0, y);
  return y(0) == 4 && y(1) == 8 && y(2) == 12 ? 0 : 1;
}
