#pragma once

#include <pyknos/io/detail/files.hpp>
#include <pyknos/matrix/detail/encoding/transfer.hpp>

namespace pyknos {
namespace detail {

template <class View>
void write_view(const std::string& path, const View& view) {
  using Scalar = typename View::non_const_value_type;
  using Data = std::conditional_t<rank_of<View> == 1, Scalar*, Scalar**>;
  static_assert((rank_of<View> == 1 || rank_of<View> == 2) && std::is_floating_point_v<Real<Scalar>>,
                "pyknos::write_matrix_market: the View must have rank 1 or 2, and real or complex values");
  // A copy between memory spaces cannot change the layout as well, so that is done first.
  using Packed = Kokkos::View<Data, Kokkos::LayoutLeft, typename View::device_type>;
  Packed packed;
  if constexpr (rank_of<View> == 1) {
    packed = Packed(uninitialised("pyknos::packed"), view.extent(0));
  } else {
    packed = Packed(uninitialised("pyknos::packed"), view.extent(0), view.extent(1));
  }
  Kokkos::deep_copy(packed, view);
  const auto host = Kokkos::create_mirror_view_and_copy(Kokkos::HostSpace(), packed);
  write_array_file(path, {static_cast<std::int64_t>(host.extent(0)), static_cast<std::int64_t>(host.extent(1)),
                          scalar_kind<Scalar>, host.data()});
}

}  // namespace detail

/// Writes a Matrix Market file, with the digits that give each value back exactly. The file appears only once it is
/// whole.
/// @param path The file, or "-" for standard output. A name that ends in ".gz" is compressed.
/// @param a A KokkosSparse::CrsMatrix, which becomes a coordinate file, or a View of rank 1 or 2, which becomes an
/// array.
/// @throws Error If the matrix is malformed or the file cannot be written. An older file of that name is then as it
/// was.
template <class CrsOrView>
void write_matrix_market(const std::string& path, const CrsOrView& a) {
  if constexpr (Kokkos::is_view<CrsOrView>::value) {
    detail::write_view(path, a);
  } else {
    detail::write_coordinate_file(path, detail::canonical_input(a, "pyknos::write_matrix_market"));
  }
}

}  // namespace pyknos
