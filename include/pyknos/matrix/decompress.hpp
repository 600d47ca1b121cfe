#pragma once

#include <pyknos/core/error.hpp>
#include <pyknos/matrix/detail/encoding/expand.hpp>
#include <pyknos/matrix/detail/encoding/transfer.hpp>

#include <KokkosSparse_CrsMatrix.hpp>

#include <limits>

namespace pyknos {

/// Expands a compressed matrix.
/// @tparam Crs The type of the result, as in `decompress<decltype(A)>(C)`, if it needs another offset type or device
/// than the default.
/// @param matrix The matrix to expand.
/// @return A KokkosSparse::CrsMatrix with sorted rows. Its values are the original ones, bit for bit, unless the matrix
/// is lossy.
/// @throws Error If the offset type cannot count the entries.
template <class Crs = void, class Scalar, class Ordinal, class Device, class Codecs>
auto decompress(const Matrix<Scalar, Ordinal, Device, Codecs>& matrix) {
  using Result = std::conditional_t<std::is_void_v<Crs>, KokkosSparse::CrsMatrix<Scalar, Ordinal, Device>, Crs>;
  static_assert(detail::has_rows<Result> && !detail::has_blocks<Result>,
                "pyknos::decompress: the result must be a KokkosSparse::CrsMatrix");
  using Offset = typename Result::non_const_size_type;
  static_assert(std::is_same_v<Scalar, typename Result::non_const_value_type> &&
                    std::is_same_v<Ordinal, typename Result::non_const_ordinal_type>,
                "pyknos::decompress: the result must have the matrix's scalar and ordinal types");
  if (matrix.nnz() > static_cast<std::size_t>(std::numeric_limits<Offset>::max())) {
    detail::fail("pyknos::decompress: ", matrix.nnz(), " entries are too many for offsets of ", 8 * sizeof(Offset),
                 " bits; name a CrsMatrix with wider ones, as in decompress<Crs>(matrix)");
  }
  const detail::HostEncoding encoding(detail::Access::storage(matrix));

  const typename Result::row_map_type::non_const_type row_map("pyknos::row_map", encoding.rows + 1);
  const typename Result::index_type::non_const_type columns(detail::uninitialised("pyknos::entries"), encoding.nnz);
  const typename Result::values_type::non_const_type values(detail::uninitialised("pyknos::values"), encoding.nnz);
  const auto host_row_map = Kokkos::create_mirror_view(row_map);
  const auto host_columns = Kokkos::create_mirror_view(columns);
  const auto host_values = Kokkos::create_mirror_view(values);
  Kokkos::fence();
  detail::write_crs(encoding, detail::Access::storage(matrix).collect, host_row_map.data(), host_columns.data(),
                    host_values.data());
  Kokkos::deep_copy(row_map, host_row_map);
  Kokkos::deep_copy(columns, host_columns);
  Kokkos::deep_copy(values, host_values);
  return Result("pyknos::decompressed", matrix.numRows(), matrix.numCols(), static_cast<Offset>(matrix.nnz()), values,
                row_map, columns);
}

}  // namespace pyknos
