/// How near a matrix is to Hermitian, from a sample of its rows, once its Dirichlet conditions are.
#pragma once

#include "block_matrix.hpp"

#include <atomic>

namespace pyknos::detail::amg {

/// Zeroes the columns of the nodes whose rows have nothing but their diagonal block. Those are Dirichlet conditions,
/// whose rows may have any scale beside their columns. The eigenvalues stay as they are, and a symmetric problem
/// becomes a symmetric matrix.
template <class T>
void drop_held_columns(const BlockMatrix<T>& a) {
  constexpr const char* label = "pyknos::amg::dirichlet";
  const HostArray<std::uint8_t> is_held(a.rows);
  std::atomic<bool> has_any{false};
  for_each_index(label, a.rows, [&](std::int64_t node) {
    const BlockRow<T> row = a[node];
    is_held[node] =
        std::all_of(row.values + a.area(), row.values + row.count, [](const T& value) { return value == T(0); });
    if (is_held[node] != 0 && !has_any) has_any = true;
  });
  for_each_index(label, has_any ? a.rows : 0, [&](std::int64_t node) {
    const BlockRow<T> row = a[node];
    for (std::size_t i = 1; i < row.length; ++i) {
      if (is_held[row.columns()[i]] != 0) std::fill_n(row.values + i * a.area(), a.area(), T(0));
    }
  });
}

/// Calls f(entry, conjugate of its mirror image, geometric mean of the two rows' diagonal entries) for some rows.
template <class T, class F>
void for_sampled_pairs(const BlockMatrix<T>& a, const F& f) {
  const std::int64_t samples = std::min<std::int64_t>(a.rows, 512);
  const auto root_of_diagonal = [&](const BlockRow<T>& row, int i) {
    return std::sqrt(magnitude(row.values[i * a.width + i]));
  };
  for (std::int64_t number = 0; number < samples; ++number) {
    const std::int64_t node = a.rows * number / samples;
    const BlockRow<T> row = a[node];
    for (std::size_t i = 0; i < std::min(row.length, 32U); ++i) {
      const BlockRow<T> other = a[row.columns()[i]];
      const std::size_t mirror = std::find(other.columns(), other.columns() + other.length, node) - other.columns();
      for (int j = 0; j < a.height; ++j) {
        for (int k = 0; k < a.width; ++k) {
          const T image = mirror < other.length ? conjugate(other.values[mirror * a.area() + k * a.width + j]) : T(0);
          f(row.values[i * a.area() + j * a.width + k], image, root_of_diagonal(row, j) * root_of_diagonal(other, k));
        }
      }
    }
  }
}

/// To within the rounding of an assembly in that scalar type.
template <class T>
bool seems_hermitian(const BlockMatrix<T>& a, ScalarKind scalar) {
  const double allowance = scalar == scalar_kind<T> ? 1e-10 : 1e-5;
  bool holds = true;
  for_sampled_pairs(a, [&](const T& entry, const T& image, double scale) {
    holds = holds && magnitude(entry - image) <= allowance * scale;
  });
  return holds;
}

/// The size of the skew part over that of the Hermitian part, for a matrix whose diagonal blocks are the identity. It
/// is about half the cell Peclet number.
template <class T>
double asymmetry(const BlockMatrix<T>& a) {
  double skew = 0, hermitian = 0;
  for_sampled_pairs(a, [&](const T& entry, const T& image, double /*scale*/) {
    skew += magnitude(entry - image);
    hermitian += magnitude(entry + image);
  });
  return hermitian > 0 ? skew / hermitian : 0;
}

}  // namespace pyknos::detail::amg
