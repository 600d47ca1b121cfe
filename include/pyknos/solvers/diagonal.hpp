#pragma once

#include <pyknos/matrix/detail/transfer.hpp>
#include <pyknos/solvers/detail/vector_of.hpp>

namespace pyknos {

/// The main diagonal as a View, with zeros where the matrix has no entry.
template <class Compressed>
detail::VectorOf<Compressed> diagonal(const Compressed& matrix) {
  const auto& storage = detail::Access::storage(matrix);
  detail::VectorOf<Compressed> result("pyknos::diagonal", std::min(matrix.numRows(), matrix.numCols()));
  const auto host = Kokkos::create_mirror_view(result);
  detail::copy_diagonal(detail::HostEncoding(storage), storage.collect, host.data());
  Kokkos::deep_copy(result, host);
  return result;
}

namespace detail {

template <class Compressed>
VectorOf<Compressed> inverse_diagonal(const Compressed& matrix, const char* caller) {
  using Scalar = typename Compressed::value_type;
  auto result = diagonal(matrix);
  const auto host = Kokkos::create_mirror_view_and_copy(Kokkos::HostSpace(), result);
  for (std::size_t row = 0; row < host.size(); ++row) {
    if (host(row) == Scalar(0))
      fail(caller, ": the diagonal entry of row ", row, " is missing or zero (counting from 0)");
    host(row) = Scalar(1) / host(row);
  }
  Kokkos::deep_copy(result, host);
  return result;
}

}  // namespace detail
}  // namespace pyknos
