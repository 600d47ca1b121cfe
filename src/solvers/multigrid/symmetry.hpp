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

/// How the Hermitian and the skew part of a matrix compare, in a sample of its rows.
struct SampledParts {
  double skew_ratio;  ///< The size of the skew part over that of the Hermitian part, about half the cell Peclet number.
  bool is_near_dominant;  ///< Whether in nearly all rows the rest of the Hermitian part is at most twice the diagonal.
};

/// The matrix's diagonal blocks must be the identity. Each node's rows count as multiplied by its factor, and its
/// columns as divided by it.
template <class T>
SampledParts sample_parts(const BlockMatrix<T>& a,
                          const std::function<double(std::int64_t node)>& factor_of = nullptr) {
  const std::vector<std::int64_t> nodes = sample_places(512, a.rows);
  double skew = 0, hermitian = 0;
  std::size_t far_from_dominant = 0;
  for (const std::int64_t node : nodes) {
    const BlockRow<T> row = a[node];
    const double before = hermitian;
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
    if ((hermitian - before) / 2 > 3 * a.height) ++far_from_dominant;
  }
  return {hermitian > 0 ? skew / hermitian : 0, 20 * far_from_dominant <= nodes.size()};
}

}  // namespace pyknos::detail::amg
