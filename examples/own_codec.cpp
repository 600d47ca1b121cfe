// A value codec of your own, and a kernel of your own that reads the compressed rows.
#include <pyknos/gallery/generate.hpp>
#include <pyknos/pyknos.hpp>

#include <iostream>

/// Values that are small whole numbers, in a byte each.
struct SmallIntegers {
  struct Encoder {
    std::vector<std::uint8_t> bytes;

    void add_row(const double* values, int count) {
      for (int i = 0; i < count; ++i) {
        if (!(std::abs(values[i]) < 128) || values[i] != std::round(values[i]))
          throw pyknos::Error("not a small integer");
        bytes.push_back(static_cast<std::uint8_t>(values[i] + 128));
      }
    }
    std::vector<std::uint8_t> finish() { return std::move(bytes); }
  };

  struct Cursor {
    const std::uint8_t* at;

    KOKKOS_FUNCTION explicit Cursor(const std::uint8_t* bytes) : at(bytes) {}
    KOKKOS_FUNCTION void begin_row() {}
    KOKKOS_FUNCTION double next() { return *at++ - 128; }
  };
};

/// The sum of the magnitudes of all entries. Each thread reads a block of rows.
template <class Compressed>
double entrywise_norm(const Compressed& matrix) {
  constexpr int block = 256;
  const pyknos::RowCursors<Compressed> cursors(matrix);
  const int rows = matrix.numRows();
  double norm = 0;
  Kokkos::parallel_reduce(
      (rows + block - 1) / block,
      KOKKOS_LAMBDA(int i, double& sum) {
        for (auto cursor = cursors.at(i * block); cursor.row() < (i + 1) * block && cursor.row() < rows;) {
          cursor.read([&](std::int64_t /*column*/, double value) { sum += value < 0 ? -value : value; });
        }
      },
      norm);
  return norm;
}

int main(int argc, char** argv) {
  const Kokkos::ScopeGuard kokkos(argc, argv);
  const auto A = pyknos::generate<KokkosSparse::CrsMatrix<double, int, Kokkos::DefaultExecutionSpace>>("hpcg:20");
  const auto C = pyknos::compress<pyknos::CodedRows<pyknos::DeltaUnits, SmallIntegers>>(A);

  const Kokkos::View<double*> x("x", C.numCols());
  const Kokkos::View<double*> y("y", C.numRows());
  Kokkos::deep_copy(x, 1.0);
  pyknos::spmv("N", 1.0, C, x, 0.0, y);
  double corner = 0;
  Kokkos::deep_copy(corner, Kokkos::subview(y, 0));

  const double norm = entrywise_norm(C);
  std::cout << C.bytes() << " bytes, y(0) = " << corner << ", norm " << norm << '\n';
  const bool right = corner == 26 - 7 && norm == 25.0 * C.numRows() + static_cast<double>(C.nnz());
  return right && pyknos::decompress(C).nnz() == A.nnz() ? 0 : 1;
}
