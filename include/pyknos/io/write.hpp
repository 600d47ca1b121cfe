#pragma once

#include <pyknos/io/detail/files.hpp>
#include <pyknos/matrix/detail/encoding/transfer.hpp>

namespace pyknos {
namespace detail {

template <class View>
void write_view(const std::string& path, const View& view, decltype(&write_array_file) write) {
  using Scalar = typename View::non_const_value_type;
  using Data = std::conditional_t<rank_of<View> == 1, Scalar*, Scalar**>;
  static_assert((rank_of<View> == 1 || rank_of<View> == 2) && std::is_floating_point_v<Real<Scalar>>,
                "a View that Pyknos writes must have rank 1 or 2, and real or complex values");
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
  write(path, {static_cast<std::int64_t>(host.extent(0)), static_cast<std::int64_t>(host.extent(1)),
               scalar_kind<Scalar>, host.data(), rank_of<View> == 1});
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
    detail::write_view(path, a, detail::write_array_file);
  } else {
    detail::write_coordinate_file(path, detail::canonical_input(a, "pyknos::write_matrix_market"));
  }
}

/// Writes a View to the kind of file that the name asks for. Every value is exact, and the file appears only once it
/// is whole.
/// @param path The file. A name that ends in ".npy" or ".npz" gives NumPy's format, and ".txt", ".csv" or ".tsv" gives
/// a line of text for each row. Any other name gives Matrix Market, and so does "-", which is standard output. A
/// further ".gz" compresses any of them but ".npz".
/// @param view A View of rank 1 or 2, with real or complex values, in any layout and memory space.
/// @throws Error If the file cannot be written. An older file of that name is then as it was.
template <class View>
void write_array(const std::string& path, const View& view) {
  detail::write_view(path, view, detail::write_named_array);
}

/// Writes a sparse matrix to the kind of file that the name asks for. Every value is exact, and the file appears only
/// once it is whole.
/// @param path The file. A name that ends in ".npz" gives scipy's CSR, and ".npy", ".csv" or ".tsv" gives a dense array
/// as from write_array. Any other name gives Matrix Market, and so does "-", which is standard output. A further ".gz"
/// compresses any of them but ".npz".
/// @param a A KokkosSparse::CrsMatrix.
/// @throws Error If the matrix is malformed, a dense array would have over 10^8 elements, or the file cannot be
/// written. An older file of that name is then as it was.
template <class Crs>
void write_matrix(const std::string& path, const Crs& a) {
  detail::write_named_matrix(path, detail::canonical_input(a, "pyknos::write_matrix"));
}

}  // namespace pyknos
