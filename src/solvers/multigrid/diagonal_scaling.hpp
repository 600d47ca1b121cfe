#pragma once

#include "products.hpp"

#include <atomic>

namespace pyknos::detail::amg {

/// A change of basis for each node, which turns its diagonal block D into the identity.
///
/// `right` is the inverse of the adjoint Cholesky factor of D's Hermitian part, or of its negative. Then
/// K = ±right^H D right is the identity plus a skew part, and left = ±K^-1 right^H. So a Hermitian definite matrix
/// stays Hermitian, and becomes positive. A direction in which D is zero, to rounding, gets zeros in both.
template <class T>
struct DiagonalScaling {
  /// The diagonal counts as zero where it is at most `least`.
  DiagonalScaling(const BlockMatrix<T>& a, bool is_hermitian, double least)
      : side(a.height),
        left(a.rows * a.area()),
        right(left.size()),
        inverse_right(left.size()),
        skew(is_hermitian ? 0 : left.size()) {
    std::atomic<bool> has_positive{false}, has_negative{false}, has_other{false};
    const auto raise = [](std::atomic<bool>& flag) {
      flag.load(std::memory_order_relaxed) ? void() : flag.store(true);
    };
    with_sides<T>(side, side, side, [&](auto n, auto /*inner*/, auto /*width*/) {
      for_each_index("pyknos::amg::basis", a.rows, [&](std::int64_t node) PYKNOS_KERNEL {
        const std::int64_t at = node * n * n;
        const T* const d = a[node].values;
        const double own_sign = real_part(d[0]) < -least ? -1 : 1;
        Block<T, decltype(n)> h, w, k;
        adjoin(h, d, n, n);
        for (int i = 0; i < n * n; ++i) h[i] = own_sign / 2 * h[i] + own_sign / 2 * d[i];
        const bool is_definite = orthonormalise(w, h, n, least, 1e-13) && (is_hermitian || outweighs_skew(w, d, n));
        if (!is_definite) scale_pointwise(w, h, d, n, least);
        adjoin(&right[at], w, n, n);
        multiply(&inverse_right[at], w, h, n, n, n);
        for (int i = 0; i < n * n; ++i) left[at + i] = own_sign * w[i];
        if (is_hermitian && is_definite) return raise(own_sign > 0 ? has_positive : has_negative);

        multiply(k, &left[at], d, n, n, n);
        multiply(k, k, &right[at], n, n, n);
        if (!is_hermitian) std::copy_n(k, n * n, &skew[at]);
        invert(k, n, 1e-13);
        multiply(&left[at], k, &left[at], n, n, n);
        raise(has_other);
      });
    });
    if (!has_other && !(has_positive && has_negative)) sign = has_negative ? -1 : 1;
  }

  int side;
  HostArray<T> left, right, inverse_right;
  HostArray<T> skew;  ///< K, unless the matrix is Hermitian.
  int sign = 0;       ///< The sign in left = ±right^H if all nodes have the same, and otherwise 0.

 private:
  /// Whether the Hermitian part is large enough to take its scale from.
  template <class Side>
  static bool outweighs_skew(const T* w, const T* d, Side n) {
    for (int i = 0; i < n; ++i) {
      const double size = magnitude(d[i * n + i]) * squared(w[i * n + i]);
      if (magnitude(d[i * n + i]) > 0 && (size == 0 || size > 1e6)) return false;
    }
    return true;
  }

  /// Takes the magnitudes of the diagonal for the Hermitian part.
  template <class Side>
  static void scale_pointwise(T* w, T* h, const T* d, Side n, double least) {
    for (int i = 0; i < n * n; ++i) h[i] = T(i % (n + 1) == 0 ? magnitude(d[i]) : 0);
    orthonormalise(w, h, n, least, 0);
  }
};

/// Multiplies each node's rows of `count` vectors, which are stored row by row, by a square block. It also divides them
/// all by the size of the first block, which keeps their squares in range.
template <class T>
void transform(const HostArray<T>& vectors, int count, const HostArray<T>& blocks, int side) {
  const double first = magnitude(blocks[0]);
  const double factor = first > 0 ? std::ldexp(1.0, -std::ilogb(first)) : 1;
  with_sides<T>(side, side, count, [&](auto height, auto /*inner*/, auto width) {
    for_each_index("pyknos::amg::transform", blocks.size() / (side * side), [&](std::int64_t node) {
      T* const rows = &vectors[node * height * width];
      multiply(rows, &blocks[node * height * height], rows, height, height, width);
      for (int k = 0; k < height * width; ++k) rows[k] = factor * rows[k];
    });
  });
}

}  // namespace pyknos::detail::amg
