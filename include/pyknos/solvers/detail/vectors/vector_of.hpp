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

}  // namespace pyknos::detail
