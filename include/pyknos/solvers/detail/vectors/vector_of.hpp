#pragma once

#include <pyknos/core/error.hpp>
#include <pyknos/matrix/matrix.hpp>

namespace pyknos::detail {

template <class Compressed>
using VectorOf = Kokkos::View<typename Compressed::value_type*, typename Compressed::device_type>;

template <class Compressed>
using ConstVectorOf = typename VectorOf<Compressed>::const_type;

template <class Compressed>
using RowsOf = Kokkos::View<typename Compressed::ordinal_type*, typename Compressed::device_type>;

template <class Compressed>
auto over(std::size_t count) {
  return Kokkos::RangePolicy<typename Compressed::execution_space, Kokkos::IndexType<std::int64_t>>(0, count);
}

/// Runs the functor of a reduction for its side effects alone, so that the host need not wait for a result.
template <class Functor>
struct WithoutResult {
  Functor functor;

  KOKKOS_FUNCTION void operator()(std::int64_t i) const {
    double unused = 0;
    functor(i, unused);
  }
};

/// The host does not wait for this, as it would for a `deep_copy` without an instance.
template <class Vector>
void set_to_zero(const Vector& x) {
  Kokkos::deep_copy(typename Vector::execution_space(), x, typename Vector::non_const_value_type(0));
}

inline void check_square(const char* caller, std::int64_t rows, std::int64_t cols) {
  if (rows != cols) fail(caller, ": the matrix is ", rows, " x ", cols, ", but must be square");
}

template <class Compressed>
RowsOf<Compressed> to_rows(const std::vector<std::int64_t>& rows) {
  RowsOf<Compressed> view(uninitialised("pyknos::rows"), rows.size());
  const auto host = Kokkos::create_mirror_view(view);
  std::copy(rows.begin(), rows.end(), host.data());
  Kokkos::deep_copy(view, host);
  return view;
}

}  // namespace pyknos::detail
