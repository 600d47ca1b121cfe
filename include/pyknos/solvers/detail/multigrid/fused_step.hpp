/// The one operation of a multigrid cycle. A smoother's step, a residual, a restriction and a correction are each a
/// product that is combined with up to two vectors while its sums are in cache, or in a GPU thread's registers.
#pragma once

#include <pyknos/core/detail/numbers/complex.hpp>
#include <pyknos/formats/detail/layout.hpp>

namespace pyknos::detail {

/// A vector times a factor, or zero if the vector is null.
template <class T>
struct Multiple {
  const T* vector = nullptr;
  Real<T> factor = 1;
};

/// y = kept + W (product_factor A x + own + b), where W is a diagonal of weights, or the identity if those are null.
/// A null x leaves the product out. y may be x only in a Gauss-Seidel sweep, which takes one chunk after another and
/// has no two rows in a chunk that share an entry.
template <class T, class Weight = Real<T>>
struct FusedStep {
  T* y;
  const T* x;
  Real<T> product_factor = 1;
  Multiple<T> own{}, b{};
  const Weight* weights = nullptr;
  const T* kept = nullptr;  ///< Only with weights.

  /// Updates one row, given its product.
  PYKNOS_INLINE void operator()(std::int64_t row, const T& sum) const {
    T result = product_factor * sum;
    if (own.vector != nullptr) result += own.factor * own.vector[row];
    if (b.vector != nullptr) result += b.factor * b.vector[row];
    if (weights != nullptr) result = weights[row] * result;
    y[row] = kept != nullptr ? kept[row] + result : result;
  }

  /// As a Kokkos functor, it updates a row whose product is in y already.
  PYKNOS_INLINE void operator()(std::int64_t row) const { (*this)(row, x != nullptr ? y[row] : T(0)); }
};

/// A step of Richardson's method, y = x + step W (b - A x), which every smoother consists of. A null x is zero. With
/// `omits_identity`, the matrix that takes the step is A - I.
template <class T, class Weight>
FusedStep<T, Weight> richardson_step(T* y, Multiple<T> x, const T* b, Real<T> step, const Weight* weights,
                                     bool omits_identity) {
  // With weights, x itself must stay outside of them, and its factor must be 1.
  const Real<T> own = (weights == nullptr ? 1 : 0) - (omits_identity ? step : 0);
  return {y,
          x.vector,
          -step * x.factor,
          {own != 0 ? x.vector : nullptr, own * x.factor},
          {b, step},
          weights,
          weights == nullptr ? nullptr : x.vector};
}

/// Applies the step's vector update to rows [begin, end) on the host, given their products. Those may be y's own
/// elements.
template <class T>
void update_rows(const FusedStep<T>& step, std::int64_t begin, std::int64_t end, const T* products);

/// Takes the whole step in some chunks of a HostMatrix of real or complex floats, with the best kernel that this CPU
/// has.
template <class T>
void run_narrow_step(const Encoding& matrix, const FusedStep<T>& step, std::int64_t begin, std::int64_t end);

}  // namespace pyknos::detail
