#pragma once

#include <pyknos/matrix/detail/encoding/transfer.hpp>
#include <pyknos/solvers/detail/vectors/vector_of.hpp>

namespace pyknos {

/// Reads the main diagonal.
/// @param matrix Any compressed matrix.
/// @return A View in the matrix's memory space, with zeros where the matrix has no entry.
template <class Compressed>
detail::VectorOf<Compressed> diagonal(const Compressed& matrix) {
  const auto& storage = detail::Access::storage(matrix);
  detail::VectorOf<Compressed> result("pyknos::diagonal", std::min(matrix.numRows(), matrix.numCols()));
  const auto host = Kokkos::create_mirror_view(result);
  detail::copy_diagonal(detail::HostEncoding(storage), storage.collect, host.data());
  Kokkos::deep_copy(result, host);
  return result;
}

}  // namespace pyknos
