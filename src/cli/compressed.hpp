#pragma once

#include "input.hpp"

#include <pyknos/matrix/matrix.hpp>

namespace pyknos::cli {

/// Compresses straight from the rows. Without options, a .pyk of this scalar type is taken as it is.
/// Scalar is double or Kokkos::complex<double>.
template <class Scalar>
Matrix<Scalar> compressed(Input& input, const std::optional<Options>& options);

template <class Scalar>
std::string format_of(const Matrix<Scalar>& matrix) {
  return detail::Access::storage(matrix).encoding.name();
}

}  // namespace pyknos::cli
