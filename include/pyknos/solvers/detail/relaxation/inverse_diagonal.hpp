#pragma once

#include <pyknos/core/detail/host/arrays.hpp>
#include <pyknos/solvers/diagonal.hpp>

#include <atomic>
#include <limits>

namespace pyknos::detail {

/// The larger of the real and imaginary parts' magnitudes, which unlike the modulus cannot overflow.
template <class T>
Real<T> largest_part(const T& value) {
  if constexpr (is_complex<T>) {
    return std::max(std::abs(value.real()), std::abs(value.imag()));
  } else {
    return std::abs(value);
  }
}

/// The reciprocals of a matrix's diagonal are values * boost. The boost is 1 unless an entry is so small that its
/// reciprocal would overflow.
template <class Compressed>
struct InverseDiagonal {
  using Scalar = typename Compressed::value_type;

  InverseDiagonal() = default;

  InverseDiagonal(const Compressed& matrix, const char* caller) : values(diagonal(matrix)) {
    using Limits = std::numeric_limits<Real<Scalar>>;
    const auto host = Kokkos::create_mirror_view_and_copy(Kokkos::HostSpace(), values);
    std::atomic<bool> has_tiny_entry{false};
    for_each_index("pyknos::invert_diagonal", host.size(), [&](std::int64_t row) {
      if (host(row) == Scalar(0))
        fail(caller, ": the diagonal entry of row ", row, " is missing or zero (counting from 0)");
      if (largest_part(host(row)) < Limits::min()) has_tiny_entry = true;
    });
    if (has_tiny_entry) boost = 1 / Limits::epsilon();
    for_each_index("pyknos::invert_diagonal", host.size(),
                   [&](std::int64_t row) { host(row) = Scalar(1) / (boost * host(row)); });
    Kokkos::deep_copy(values, host);
  }

  VectorOf<Compressed> values;
  Real<Scalar> boost = 1;
};

}  // namespace pyknos::detail
