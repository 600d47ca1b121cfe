/// The operands of a product, and the signature of the kernels that a CPU runs on one chunk.
#pragma once

#include <pyknos/core/detail/numbers/scaling.hpp>
#include <pyknos/core/detail/precompiled.hpp>
#include <pyknos/core/detail/vectors.hpp>
#include <pyknos/formats/detail/layout.hpp>

namespace pyknos::detail {

/// The operands of y = alpha * A * x + beta * y, other than A. Sum is the widest of the three scalar types.
template <class SumType, class X = SumType, class Y = SumType>
struct Product {
  using Sum = SumType;
  Sum alpha;
  Vectors<const X> x;
  Sum beta;
  Vectors<Y> y;
  bool conjugate;
  bool is_in_inner_order = false;  ///< Whether x and y are in the matrix's inner order, if it has one.

  /// The product of the vectors from k on.
  Product from(std::int64_t k) const { return {alpha, x.from(0, k), beta, y.from(0, k), conjugate, is_in_inner_order}; }

  PYKNOS_INLINE Scaling<Sum> scaling() const { return {alpha, beta}; }
  PYKNOS_INLINE void store(Y& target, const Sum& sum) const { scaling().store(target, sum); }

  /// Multiplies element i of each vector of y by beta.
  PYKNOS_INLINE void scale_row(std::int64_t i) const {
    for (std::int64_t k = 0; k < y.count; ++k)
      y[k][i] = beta == Sum(0) ? Y(0) : Y(widen<Y>(beta * widen<Sum>(y[k][i])));
  }
};

/// Where a kernel has left the products of a chunk's rows.
enum class Result : std::uint8_t { in_sums, in_y };

/// Multiplies a chunk by the first `width` vectors of x, into sums[row * width + vector]; each kernel has its width.
/// The product's y starts at the chunk's first row. The kernel prefetches it as it goes, where one burst would stall,
/// and may do the output step itself. y is empty, with strides of 0, if the caller has no such vector.
template <class Sum, class X>
using SumKernel = Result (*)(const Encoding&, std::int64_t chunk, const Product<Sum, X>& product, Sum* sums);

/// The widths of the kernels that go across vectors, whose elements must be neighbours: x[i][k + 1] follows x[i][k].
/// The narrow one also takes fewer vectors.
inline constexpr int narrow_across = 4;
inline constexpr int wide_across = 8;

/// A matrix's kernels of width 1 and of the two widths that go across vectors. Any that it lacks are null.
template <class Sum, class X = Sum>
struct SumKernels {
  SumKernel<Sum, X> single, narrow, wide;
};

/// The vector kernels take vectors of the matrix's own type, and double vectors for a matrix of floats.
template <class Scalar, class Sum, class X>
inline constexpr bool has_vector_kernels_for = is_precompiled<Scalar>&& std::is_same_v<X, Sum> &&
                                               (std::is_same_v<Scalar, Sum> ||
                                                (std::is_same_v<Scalar, float> && std::is_same_v<Sum, double>));

/// Only real vectors of the matrix's own type have kernels that go across them.
template <class Scalar, class Sum, class X>
inline constexpr bool has_across_kernels_for =
    has_vector_kernels_for<Scalar, Sum, X>&& std::is_same_v<Scalar, Real<Sum>>;

/// A fused product calls this with the number of each part of y, as soon as that part is final. The parts are the
/// chunks if those complete their rows (see descriptor.hpp), and otherwise blocks of `epilogue_rows`.
using Epilogue = std::function<void(std::int64_t part)>;
inline constexpr std::int64_t epilogue_rows = 4096;

}  // namespace pyknos::detail
