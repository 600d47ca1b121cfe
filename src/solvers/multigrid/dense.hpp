/// Small dense matrices, stored row by row. A side is an int, or a Constant where the loops are worth unrolling.
#pragma once

#include <pyknos/core/detail/numbers/complex.hpp>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <tuple>
#include <vector>

namespace pyknos::detail::amg {

/// The most unknowns per node, and the most near-null vectors.
inline constexpr int max_side = 32;

/// Room for a block with these sides.
template <class T, class Height, class Width = Height>
using Block = T[constant_or<Height, max_side> * constant_or<Width, max_side>];

inline double squared(double value) { return value * value; }
inline double squared(Complex<double> value) { return value.re * value.re + value.im * value.im; }
inline double magnitude(double value) { return std::abs(value); }
inline double magnitude(Complex<double> value) { return std::hypot(value.re, value.im); }

template <class T>
T conjugate(const T& value) {
  return conjugate_if(true, value);
}

template <class T>
T reciprocal(const T& value) {
  const double inverse = 1 / magnitude(value);
  return inverse * (inverse * conjugate(value));
}

template <class T, class Count>
double sum_of_squares(const T* values, Count count) {
  double sum = 0;
  for (int i = 0; i < count; ++i) sum += squared(values[i]);
  return sum;
}

/// Calls f(height, inner, width) with Constants for the shapes that scalar problems and elasticity have.
template <class T, class F>
void with_sides(int height, int inner, int width, const F& f) {
  const auto tries = [&](auto h, auto k, auto w) {
    return h == height && k == inner && w == width && (f(h, k, w), true);
  };
  constexpr Constant<1> one;
  constexpr Constant<3> three;
  constexpr Constant<4> four;
  constexpr Constant<6> six;
  if constexpr (!is_complex<T>) {
    if (tries(one, one, one) || tries(three, three, three) || tries(four, four, four) || tries(three, three, six) ||
        tries(six, six, six)) {
      return;
    }
  }
  f(height, inner, width);
}

/// c += a b, where a is height x inner and b is inner x width.
template <class T, class Height, class Inner, class Width>
void multiply_add(T* __restrict c, const T* __restrict a, const T* __restrict b, Height height, Inner inner,
                  Width width) {
  for (int i = 0; i < height; ++i) {
    for (int k = 0; k < inner; ++k) {
      for (int j = 0; j < width; ++j) c[i * width + j] += a[i * inner + k] * b[k * width + j];
    }
  }
}

/// c = a b, where c may be either of the two.
template <class T, class Height, class Inner, class Width>
void multiply(T* c, const T* a, const T* b, Height height, Inner inner, Width width) {
  Block<T, Height, Width> product;
  for (int i = 0; i < height; ++i) {
    for (int j = 0; j < width; ++j) product[i * width + j] = a[i * inner] * b[j];
    for (int k = 1; k < inner; ++k) {
      for (int j = 0; j < width; ++j) product[i * width + j] += a[i * inner + k] * b[k * width + j];
    }
  }
  for (int i = 0; i < height * width; ++i) c[i] = product[i];
}

/// The conjugate transpose of a block of this height and width.
template <class T, class Height, class Width>
void adjoin(T* to, const T* from, Height height, Width width) {
  for (int i = 0; i < height; ++i) {
    for (int j = 0; j < width; ++j) to[j * height + i] = conjugate(from[i * width + j]);
  }
}

/// Sets w to the inverse of the Cholesky factor of a Hermitian h, so that w h w^H = I. A direction whose pivot is no
/// more than `least` + `share` h_ii in magnitude gets a row of zeros. Returns false if a pivot is clearly negative.
template <class T, class Side>
bool orthonormalise(T* w, const T* h, Side side, double least, double share) {
  for (int i = 0; i < side; ++i) {
    T* const row = w + i * side;
    for (int j = 0; j < side; ++j) row[j] = T(i == j ? 1 : 0);
    double pivot = real_part(h[i * side + i]);
    const double negligible = least + share * std::abs(pivot);
    for (int k = 0; k < i; ++k) {
      T factor(0);
      for (int j = 0; j <= k; ++j) factor += h[i * side + j] * conjugate(w[k * side + j]);
      for (int j = 0; j <= k; ++j) row[j] -= factor * w[k * side + j];
      pivot -= squared(factor);
    }
    if (pivot < -negligible) return false;
    const double scale = pivot <= negligible ? 0 : 1 / std::sqrt(pivot);
    for (int j = 0; j <= i; ++j) row[j] = scale * row[j];
  }
  return true;
}

/// Replaces a matrix with its inverse, by Gauss-Jordan elimination with complete pivoting. It stops once no pivot
/// exceeds `least`, and then gives a generalised inverse, which solves every consistent system. Pivots on the diagonal
/// are preferred, so that a Hermitian matrix gets a Hermitian result.
template <class T, class Side>
void invert(T* a, Side side, double least) {
  const int n = side;
  thread_local std::vector<int> row_of, column_of;
  thread_local std::vector<T> work;
  row_of.resize(n);
  std::iota(row_of.begin(), row_of.end(), 0);
  column_of = row_of;
  work.assign(a, a + n * n);
  T* const m = work.data();
  int rank = 0;
  for (; rank < n; ++rank) {
    int best = rank * n + rank;
    double most = 0;
    for (int i = rank; i < n; ++i) {
      for (int j = rank; j < n; ++j) {
        const double size = squared(m[i * n + j]) * (i == j ? 4 : 1);
        if (size > most) std::tie(most, best) = std::pair(size, i * n + j);
      }
    }
    if (!(magnitude(m[best]) > least)) break;
    for (int j = 0; j < n; ++j) std::swap(m[rank * n + j], m[best / n * n + j]);
    for (int i = 0; i < n; ++i) std::swap(m[i * n + rank], m[i * n + best % n]);
    std::swap(row_of[rank], row_of[best / n]);
    std::swap(column_of[rank], column_of[best % n]);
    T* const pivot_row = m + rank * n;
    const T scale = reciprocal(std::exchange(pivot_row[rank], T(1)));
    for (int j = 0; j < n; ++j) pivot_row[j] = scale * pivot_row[j];
    for (int i = 0; i < n; ++i) {
      if (i == rank) continue;
      const T factor = std::exchange(m[i * n + rank], T(0));
      for (int j = 0; j < n; ++j) m[i * n + j] -= factor * pivot_row[j];
    }
  }
  for (int i = 0; i < n; ++i) {
    for (int j = 0; j < n; ++j) a[column_of[i] * n + row_of[j]] = i < rank && j < rank ? m[i * n + j] : T(0);
  }
}

}  // namespace pyknos::detail::amg
