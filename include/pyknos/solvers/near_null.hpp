/// What a user may tell an Amg about the vectors that the matrix takes nearly to zero. Without either, those are taken
/// to be a constant for each of a node's unknowns.
#pragma once

#include <pyknos/core/detail/vectors_of.hpp>
#include <pyknos/solvers/detail/multigrid/setup.hpp>

namespace pyknos {
namespace detail {

/// Copies a View of rank 1 or 2 in any layout and memory space.
template <class View>
NearNullInput near_null_input(const View& view, bool are_coordinates) {
  static_assert(Kokkos::is_view<View>::value, "pyknos: near-null vectors and coordinates must be a Kokkos::View");
  using T = typename View::non_const_value_type;
  const Vectors<const T> vectors = vectors_of<const T>(view);
  const Kokkos::View<T*, Kokkos::HostSpace> host(uninitialised("pyknos::host_copy"), view.span());
  Kokkos::deep_copy(host, Kokkos::View<const T*, typename View::device_type>(view.data(), view.span()));
  NearNullInput input{vectors.length, vectors.count, are_coordinates, is_complex<T>};
  constexpr int parts = is_complex<T> ? 2 : 1;
  input.numbers.resize(vectors.length * vectors.count * parts);
  for_each_index("pyknos::near_null", vectors.length, [&](std::int64_t row) {
    for (std::int64_t k = 0; k < vectors.count; ++k) {
      const auto* element = reinterpret_cast<const Real<T>*>(&host(row * vectors.stride + k * vectors.vector_stride));
      std::copy_n(element, parts, &input.numbers[(row * vectors.count + k) * parts]);
    }
  });
  return input;
}

}  // namespace detail

/// Vectors that the matrix takes nearly to zero, which the coarse levels of an Amg must be able to represent.
struct NearNull : detail::NearNullInput {
  /// @param vectors Up to 32, as the columns of a View with a row for each of the matrix's. It may have any layout and
  /// memory space, and is copied.
  template <class View>
  explicit NearNull(const View& vectors) : NearNullInput(detail::near_null_input(vectors, false)) {}
};

/// The place of each node, as a View with 1 to 3 columns. The number of rows tells the unknowns per node, unless
/// each unknown has a row. The unknowns may be ordered by node or by component. If those of a node are
/// at least the dimensions, the first of them are displacements, and the rotations of a rigid body join the constants.
struct Coordinates : detail::NearNullInput {
  /// @param places A View in any layout and memory space, which is copied.
  template <class View>
  explicit Coordinates(const View& places) : NearNullInput(detail::near_null_input(places, true)) {}
};

}  // namespace pyknos
