/// The library's one test of symmetry, which needs only products and so serves a matrix in any form.
#pragma once

#include <pyknos/core/detail/host/arrays.hpp>
#include <pyknos/core/detail/numbers/noise.hpp>

#include <cmath>

namespace pyknos::detail {

/// Whether a square matrix is Hermitian in the first two thirds of its digits, which allows for the rounding of an
/// assembly. For random u and v, (u, A v) and (A u, v) differ by about |A - A^H| in the Frobenius norm, and |A v| is
/// about |A|. A matrix with a NaN passes.
///
/// `multiply(x)` returns A x, and both are HostArray<T>. The rows and the columns are divided by the square roots of
/// the positive `row_sizes`, so that penalty rows cannot hide the others and no sum depends on the matrix's scale.
/// `epsilon` is that of the scalar type in which the matrix was assembled.
template <class T, class Multiply>
bool is_hermitian(const HostArray<double>& row_sizes, double epsilon, const Multiply& multiply) {
  const std::int64_t rows = row_sizes.size();
  const HostArray<T> u(rows), v(rows);
  for_each_index("pyknos::is_hermitian", rows, [&](std::int64_t row) {
    const double scale = 1 / std::sqrt(row_sizes[row]);
    u[row] = scaled_noise<T>(row, 1, scale);
    v[row] = scaled_noise<T>(row, 2, scale);
  });
  const HostArray<T> au = multiply(u), av = multiply(v);

  // The sums go over the real and the imaginary parts alike.
  const std::int64_t parts = rows * parts_of<T>;
  const auto part = [](const HostArray<T>& x, std::int64_t i) -> double {
    return reinterpret_cast<const Real<T>*>(x.data())[i];
  };
  const auto scaled_av = [&](std::int64_t i) { return std::abs(part(av, i)) / std::sqrt(row_sizes[i / parts_of<T>]); };
  const auto difference =
      add_up<double>(parts, [&](std::int64_t i) { return part(u, i) * part(av, i) - part(au, i) * part(v, i); });
  const auto one_norm = add_up<double>(parts, scaled_av);  // As a divisor, it keeps the squares in range.
  const auto squares = add_up<double>(parts, [&](std::int64_t i) {
    const double share = scaled_av(i) / one_norm;
    return share * share;
  });
  return !(std::abs(difference) / one_norm > std::pow(epsilon, 2.0 / 3) * std::sqrt(squares));
}

}  // namespace pyknos::detail
