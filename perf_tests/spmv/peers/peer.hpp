/// Other libraries, behind plain pointers so that they compile without Kokkos. Each throws Error if its library fails.
#pragma once

#include "method.hpp"

#include <pyknos/core/error.hpp>

#include <functional>
#include <memory>

namespace pyknos::bench {

/// The arrays outlive the peer, which must not change them. A complex number is two doubles.
struct RawCrs {
  int rows, cols, nnz;
  int *starts, *columns;
  double* values;
  bool is_complex;

  int parts() const { return is_complex ? 2 : 1; }
  int x_length(const Operation& operation) const { return operation.transpose ? rows : cols; }
  int y_length(const Operation& operation) const { return operation.transpose ? cols : rows; }
};

enum class Symmetry { none, symmetric, hermitian };

/// What a peer is told about a matrix. With a symmetry, it gets the upper half alone.
struct Hints {
  Symmetry symmetry = Symmetry::none;
  int block_size = 1;
};

/// The leading dimension of vectors of some length.
inline int leading(const Operation& operation, int length) {
  return operation.layout_right ? operation.vectors : length;
}

struct Peer {
  std::string version;
  std::function<void(const double* x, double* y)> multiply;
  std::size_t bytes = 0;  ///< 0 if the library does not say.
};

Peer mkl(const RawCrs& a, const Hints& hints, const Operation& operation);
Peer librsb(const RawCrs& a, const Hints& hints, const Operation& operation);
Peer eigen(const RawCrs& a, const Hints& hints, const Operation& operation);
Peer cusparse(const RawCrs& a, const Hints& hints, const Operation& operation);

}  // namespace pyknos::bench
