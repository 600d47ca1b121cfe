#pragma once

#include <pyknos/formats/options.hpp>

#include <KokkosSparse_CrsMatrix.hpp>

#include <functional>
#include <string>
#include <vector>

namespace pyknos::bench {

template <class Scalar, class Space = Kokkos::DefaultExecutionSpace>
using Crs = KokkosSparse::CrsMatrix<Scalar, int, Space, void, int>;

template <class Scalar, class Space = Kokkos::DefaultExecutionSpace>
using Vector = Kokkos::View<Scalar*, Space>;

/// One copy of a matrix, ready to multiply.
template <class Scalar, class Space = Kokkos::DefaultExecutionSpace>
struct Prepared {
  std::string format;
  std::size_t bytes = 0;
  std::function<void(const Vector<Scalar, Space>& x, const Vector<Scalar, Space>& y)> multiply;  ///< y = op(A) * x
  std::function<Crs<Scalar, Space>()> after_loss{};  ///< The matrix that a lossy format multiplies by.
  std::function<void()> update{};                    ///< Gives it the values of its matrix again, if it can.
  double busiest = 0;  ///< The busiest of 64 threads' work over the mean, if that is known.
};

template <class Scalar, class Space = Kokkos::DefaultExecutionSpace>
struct Contender {
  std::string name;
  std::function<Prepared<Scalar, Space>(const Crs<Scalar, Space>&)> prepare;
};

template <class Scalar, class Space>
std::size_t bytes_of(const Crs<Scalar, Space>& a) {
  return (a.graph.row_map.size() + a.graph.entries.size()) * sizeof(int) + a.values.size() * sizeof(Scalar);
}

/// KokkosSparse::spmv with each of its schedules. The fastest of them is the baseline.
template <class Scalar, class Space = Kokkos::DefaultExecutionSpace>
std::vector<Contender<Scalar, Space>> kokkos_kernels(const char* mode);

/// Reads far more memory than any cache holds, and returns the bytes a second.
using Gauge = std::function<double()>;

template <class Space = Kokkos::DefaultExecutionSpace>
Gauge read_bandwidth();

}  // namespace pyknos::bench
