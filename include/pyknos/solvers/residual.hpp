#pragma once

#include <pyknos/matrix/spmv.hpp>
#include <pyknos/solvers/detail/vectors/any_vectors.hpp>
#include <pyknos/solvers/detail/vectors/engine.hpp>

namespace pyknos {

/// Computes the true residual. With the exact matrix, it judges a solve that used a lossy one.
/// @param matrix The matrix A.
/// @param b,x Views of rank 1 or 2 in any layout.
/// @return |b - A x| / |b|, without overflow or underflow. For several columns it is the largest of them.
/// @throws Error If the extents do not suit the matrix.
template <class Compressed>
double relative_residual(const Compressed& matrix, const detail::InputOf<Compressed>& b,
                         const detail::InputOf<Compressed>& x) {
  detail::check_extents("pyknos::relative_residual", matrix.numRows(), matrix.numCols(), b, x);
  detail::VectorEngine<Compressed> over_rows(b.length), over_cols(x.length);
  detail::ContiguousColumn<Compressed> b_column, x_column;
  const detail::VectorOf<Compressed> r("pyknos::residual", b.length);
  double largest = 0;
  for (std::int64_t k = 0; k < b.count && !std::isnan(largest); ++k) {
    const auto b_norm = over_rows.norm(b_column.open(b, k));
    const auto x_norm = over_cols.norm(x_column.open(x, k));
    const int power = -(b_norm.exponent() + x_norm.exponent()) / 2;  // As in a solve.
    pyknos::spmv("N", 1, matrix, x_column.open(x, k, power), 0, r);
    over_rows.run(detail::operation::Residual(), r, b_column.open(b, k, power), r);
    const auto r_norm = over_rows.norm(r);
    const double residual = r_norm.is_zero() ? 0 : ratio(r_norm, b_norm.times_power_of_two(power));
    if (!(residual <= largest)) largest = residual;
  }
  return largest;
}

}  // namespace pyknos
