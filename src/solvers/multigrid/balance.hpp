/// Undoes scales that the rows or the unknowns of a scalar matrix have been given one by one.
#pragma once

#include "diagonal_scaling.hpp"
#include "level.hpp"
#include "symmetry.hpp"

#include <pyknos/solvers/detail/relaxation/polynomials.hpp>

namespace pyknos::detail::amg {

/// A DiagonalScaling divides the rows and the columns alike. If only one side of a Hermitian matrix was scaled, that
/// leaves it far from Hermitian, and the transpose of P would be a poor restriction. Where that is so, this moves the
/// whole division to that side, in the scaled matrix and in its scaling.
template <class T>
void balance(const BlockMatrix<T>& a, DiagonalScaling<T>& scaling) {
  if (a.area() != 1) return;
  const auto factors_for = [&](bool rows) {
    return [&, rows](std::int64_t node) { return magnitude(rows ? scaling.right[node] : scaling.inverse_right[node]); };
  };
  const double by_rows = sample_parts(a, factors_for(true)).skew_ratio,
               by_columns = sample_parts(a, factors_for(false)).skew_ratio;
  if (!(std::min(by_rows, by_columns) < sample_parts(a).skew_ratio / 2)) return;
  const auto factor_of = factors_for(by_rows < by_columns);
  const double first = factor_of(0);  // Relative factors keep the numbers in range.
  const HostArray<T> left(a.rows), right(a.rows);
  for_each_index("pyknos::amg::balance", a.rows, [&](std::int64_t node) {
    const double factor = factor_of(node) / first;
    left[node] = T(factor);
    right[node] = T(1 / factor);
    scaling.left[node] = factor * scaling.left[node];
    scaling.right[node] = 1 / factor * scaling.right[node];
    scaling.inverse_right[node] = factor * scaling.inverse_right[node];
  });
  scaling.sign = 0;
  transform(a, left.data(), right.data());
}

/// The share of a sample of the rows of a scalar matrix that does not take a vector nearly to zero.
template <class T, class Vector>
double share_of_rough_rows(const BlockMatrix<T>& a, const Vector& vector) {
  const std::vector<std::int64_t> nodes = sample_places(256, a.rows);
  const auto is_rough = [&](std::int64_t node) {
    T sum(0);
    for (std::size_t i = 0; i < a[node].length; ++i) sum += a[node].values[i] * vector(a[node].columns()[i]);
    return magnitude(sum) > 0.05 * magnitude(vector(node));
  };
  return static_cast<double>(std::count_if(nodes.begin(), nodes.end(), is_rough)) / static_cast<double>(nodes.size());
}

/// The user's constant is no smooth vector if the unknowns have scales of their own. This replaces it if the constant
/// of the scaled matrix is clearly smoother. A few steps of Jacobi's method then mend that where the diagonal varies.
template <class T>
void improve_constant(Level<T>& level, const HostArray<T>& vector) {
  const BlockMatrix<T>& a = *level.a;
  const double given = share_of_rough_rows(a, [&](std::int64_t node) { return vector[node]; });
  if (share_of_rough_rows(a, [](std::int64_t /*node*/) { return T(1); }) > given - 0.25) return;
  constexpr const char* label = "pyknos::amg::near_null";
  for_each_index(label, a.rows, [&](std::int64_t node) { vector[node] = T(1); });
  for (const double step : chebyshev_steps(8, level.spectral_radius() / 30, 1.1 * level.spectral_radius())) {
    const HostArray<T> residual = product(a, vector);
    for_each_index(label, a.rows, [&](std::int64_t node) { vector[node] -= step * residual[node]; });
  }
}

}  // namespace pyknos::detail::amg
