/// Other libraries, behind plain pointers so that they compile without Kokkos. Each throws Error if its library fails.
#pragma once

#include "method.hpp"

#include <pyknos/core/error.hpp>

#include <functional>
#include <memory>

namespace pyknos::bench {

/// The arrays outlive the peer, which must not change them.
struct RawCrs {
  int rows, cols, nnz;
  int *starts, *columns;
  double* values;

  int x_length(const Operation& operation) const { return operation.transpose ? rows : cols; }
  int y_length(const Operation& operation) const { return operation.transpose ? cols : rows; }
};

/// The leading dimension of vectors of some length.
inline int leading(const Operation& operation, int length) {
  return operation.layout_right ? operation.vectors : length;
}

struct Peer {
  std::function<void(const double* x, double* y)> multiply;
  std::size_t bytes = 0;  ///< 0 if the library does not say.
};

Peer mkl(const RawCrs& a, const Operation& operation);
Peer librsb(const RawCrs& a, const Operation& operation);
Peer eigen(const RawCrs& a, const Operation& operation);
Peer cusparse(const RawCrs& a, const Operation& operation);

}  // namespace pyknos::bench
