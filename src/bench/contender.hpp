#pragma once

#include <pyknos/formats/options.hpp>

#include <KokkosSparse_CrsMatrix.hpp>

#include <functional>
#include <string>
#include <vector>

namespace pyknos::bench {

template <class Scalar>
using Crs = KokkosSparse::CrsMatrix<Scalar, int, Kokkos::DefaultExecutionSpace, void, int>;

template <class Scalar>
using Vector = Kokkos::View<Scalar*>;

/// One copy of a matrix, ready to multiply.
template <class Scalar>
struct Prepared {
  std::string format;
  std::size_t bytes = 0;
  std::function<void(const Vector<Scalar>& x, const Vector<Scalar>& y)> multiply;  ///< y = A * x
};

template <class Scalar>
struct Contender {
  std::string name;
  std::function<Prepared<Scalar>(const Crs<Scalar>&)> prepare;
};

template <class Scalar>
std::size_t bytes_of(const Crs<Scalar>& a) {
  return (a.graph.row_map.size() + a.graph.entries.size()) * sizeof(int) + a.values.size() * sizeof(Scalar);
}

/// KokkosSparse::spmv with each of its schedules. The fastest of them is the baseline.
template <class Scalar>
std::vector<Contender<Scalar>> kokkos_kernels();

template <class Scalar>
Contender<Scalar> compressed(const Options& options);

}  // namespace pyknos::bench
