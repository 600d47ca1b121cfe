/// How near a level's matrix is to Hermitian.
#pragma once

#include "products.hpp"

#include <pyknos/graph/detail/hermitian.hpp>
#include <pyknos/graph/detail/sample.hpp>

#include <atomic>
#include <cfloat>

namespace pyknos::detail::amg {

/// Zeroes the columns of the nodes whose rows have nothing but their diagonal block. Those are Dirichlet conditions,
/// whose rows may have any scale beside their columns. The eigenvalues stay as they are, and a symmetric problem
/// becomes a symmetric matrix. Returns whether there is such a node.
template <class T>
bool zero_dirichlet_columns(const BlockMatrix<T>& a) {
  constexpr const char* label = "pyknos::amg::dirichlet";
  const HostArray<std::uint8_t> is_dirichlet(a.rows);
  std::atomic<bool> has_any{false};
  for_each_index(label, a.rows, [&](std::int64_t node) {
    const BlockRow<T> row = a[node];
    is_dirichlet[node] =
        std::all_of(row.values + a.area(), row.values + row.count, [](const T& value) { return value == T(0); });
    if (is_dirichlet[node] != 0 && !has_any) has_any = true;
  });
  for_each_index(label, has_any ? a.rows : 0, [&](std::int64_t node) {
    const BlockRow<T> row = a[node];
    for (std::size_t i = 1; i < row.length; ++i) {
      if (is_dirichlet[row.columns()[i]] != 0) std::fill_n(row.values + i * a.area(), a.area(), T(0));
    }
  });
  return has_any;
}

/// Whether a matrix with no zero on its diagonal is Hermitian, to the rounding of an assembly in some scalar type.
template <class T>
bool is_hermitian(const BlockMatrix<T>& a, ScalarKind scalar) {
  return detail::is_hermitian<T>(row_sums(a), scalar == scalar_kind<T> ? DBL_EPSILON : FLT_EPSILON,
                                 [&](const HostArray<T>& x) { return product(a, x); });
}

/// The size of the skew part over that of the Hermitian part in a sample of the rows, for a matrix whose diagonal
/// blocks are the identity. That is about half the cell Peclet number. Each node's rows count as multiplied by its
/// factor, and its columns as divided by it.
template <class T>
double skew_ratio(const BlockMatrix<T>& a, const std::function<double(std::int64_t node)>& factor_of = nullptr) {
  double skew = 0, hermitian = 0;
  for (const std::int64_t node : sample_places(512, a.rows)) {
    const BlockRow<T> row = a[node];
    for (std::size_t i = 0; i < std::min(row.length, 32U); ++i) {
      const BlockRow<T> other = a[row.columns()[i]];
      const std::size_t mirror = std::find(other.columns(), other.columns() + other.length, node) - other.columns();
      Block<T, int> image;
      std::fill_n(image, a.area(), T(0));
      if (mirror < other.length) adjoin(image, other.values + mirror * a.area(), a.height, a.width);
      const double factor = factor_of ? factor_of(node) / factor_of(row.columns()[i]) : 1;
      for (int k = 0; k < a.area(); ++k) {
        skew += magnitude(factor * row.values[i * a.area() + k] - 1 / factor * image[k]);
        hermitian += magnitude(factor * row.values[i * a.area() + k] + 1 / factor * image[k]);
      }
    }
  }
  return hermitian > 0 ? skew / hermitian : 0;
}

}  // namespace pyknos::detail::amg
