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
/// A null x leaves the product out. y overlaps none of the others.
template <class T>
struct FusedStep {
  T* y;
  const T* x;
  Real<T> product_factor = 1;
  Multiple<T> own{}, b{};
  const Real<T>* weights = nullptr;
  const T* kept = nullptr;  ///< Only with weights.

  PYKNOS_INLINE void operator()(std::int64_t row, const T& sum) const {
    T result = product_factor * sum;
    if (own.vector != nullptr) result += own.factor * own.vector[row];
    if (b.vector != nullptr) result += b.factor * b.vector[row];
    if (weights != nullptr) result = weights[row] * result;
    y[row] = kept != nullptr ? kept[row] + result : result;
  }
};

/// Its last part on the host for some rows, whose sums begin at `sums`. Those may be y's own elements.
template <class T>
void combine_rows(const FusedStep<T>& step, std::int64_t begin, std::int64_t end, const T* sums);

/// The whole of it for some chunks of a sliced matrix of real or complex floats, with the best kernel that this CPU
/// has.
template <class T>
void combine_slices(const Encoding& matrix, const FusedStep<T>& step, std::int64_t begin, std::int64_t end);

}  // namespace pyknos::detail
