/// What one CPU thread runs. It needs no Kokkos, so it is compiled once for every host back end.
#pragma once

#include <pyknos/core/detail/complex.hpp>
#include <pyknos/core/detail/lanes/portable.hpp>
#include <pyknos/formats/detail/decode.hpp>
#include <pyknos/matrix/detail/for_each_entry.hpp>
#include <pyknos/matrix/detail/product.hpp>
#include <pyknos/matrix/detail/vector_kernels.hpp>

namespace pyknos::detail {

/// The type in which a matrix's values are decoded on the host. A user's codec gives the user's own.
template <class Codecs, class Scalar>
using Decoded = std::conditional_t<std::is_void_v<Codecs>, OnHost<Scalar>, Scalar>;

template <class Sum, class Factor>
struct AddToColumn {
  const Factor* factors;
  Sum* sums;
  std::int64_t first_column;
  bool conjugate;

  template <class Scalar>
  PYKNOS_INLINE void operator()(int row, std::int64_t column, const Scalar& value) const {
    sums[column - first_column] += widen<Sum>(conjugate_if(conjugate, value)) * factors[row];
  }
};

template <class Codecs, class Scalar, class Sum, class X>
struct ChunkKernels {
  /// The fastest one for an x of this stride.
  static SumKernel<Sum, X> sum_kernel(std::int64_t stride);

  /// Adds a chunk's part of the transposed product to sums, which start at a given column.
  static void scatter(const Encoding& matrix, std::int64_t chunk, Vector<const X> x, bool conjugate, Sum* sums,
                      std::int64_t first_column);

 private:
  static void sum_portably(const Encoding& matrix, std::int64_t chunk, Vector<const X> x, bool conjugate, Sum* sums) {
    decode_chunk<Codecs, Scalar>(matrix, chunk,
                                 SumRows<PortableLanes<Sum>, X>({conjugate}, x, sums, matrix.rows_in(chunk)));
  }
};

template <class Codecs, class Scalar, class Sum, class X>
SumKernel<Sum, X> ChunkKernels<Codecs, Scalar, Sum, X>::sum_kernel([[maybe_unused]] std::int64_t stride) {
  if constexpr (std::is_void_v<Codecs> && !is_complex<Sum> && std::is_same_v<Scalar, Sum> && std::is_same_v<X, Sum>) {
    if (const auto kernel = vector_kernel<Sum>(); kernel != nullptr && stride == 1) return kernel;
  }
  return sum_portably;
}

template <class Codecs, class Scalar, class Sum, class X>
void ChunkKernels<Codecs, Scalar, Sum, X>::scatter(const Encoding& matrix, std::int64_t chunk, Vector<const X> x,
                                                   bool conjugate, Sum* sums, std::int64_t first_column) {
  decltype(widen<Sum>(X())) factors[max_chunk_rows];
  for (int row = 0; row < matrix.rows_in(chunk); ++row)
    factors[row] = widen<Sum>(x[matrix.user_row(matrix.first_row(chunk) + row)]);
  using Add = AddToColumn<Sum, decltype(widen<Sum>(X()))>;
  decode_chunk<Codecs, Scalar>(matrix, chunk, VisitEntries<Add>{{}, {factors, sums, first_column, conjugate}});
}

/// Some chunks, and where the pieces of cut rows leave their sums: at [chunk * vectors + vector].
template <class Sum>
struct ChunkRange {
  std::int64_t begin;
  std::int64_t end;
  Sum* piece_sums;
};

/// A chunk is multiplied by every vector while it is in cache.
template <class Sum, class X, class Y>
void multiply_chunks(const Encoding& matrix, SumKernel<Sum, X> sum_rows, const Product<Sum, X, Y> product,
                     const ChunkRange<Sum> range) {
  alignas(64) Sum sums[chunk_sums];
  for (std::int64_t chunk = range.begin; chunk < range.end; ++chunk) {
    const int rows = matrix.rows_in(chunk);
    const std::int64_t first = matrix.first_row(chunk);
    for (std::int64_t k = 0; k < product.y.count; ++k) {
      const Vector<Y> y = product.y[k];
      for (int row = 0; row < rows; row += pack_size) prefetch(&y[first + row]);
      sum_rows(matrix, chunk, product.x[k], product.conjugate, sums);
      if (matrix.is_continued(chunk) || matrix.continues(chunk)) {
        range.piece_sums[chunk * product.y.count + k] = sums[0];
      } else if (y.stride == 1 && !matrix.is_reordered()) {
        for (int row = 0; row < rows; ++row) product.store(y.data[first + row], sums[row]);
      } else {
        for (int row = 0; row < rows; ++row) product.store(y[matrix.user_row(first + row)], sums[row]);
      }
    }
  }
}

/// The library holds these for vectors of the matrix's own type. Any other combination, and any codec of the user's,
/// is compiled with the program that uses it.
#define PYKNOS_HOST_KERNELS(EXTERN, T)                \
  EXTERN template struct ChunkKernels<void, T, T, T>; \
  EXTERN template void multiply_chunks(const Encoding&, SumKernel<T, T>, Product<T>, ChunkRange<T>)

PYKNOS_HOST_KERNELS(extern, float);
PYKNOS_HOST_KERNELS(extern, double);
PYKNOS_HOST_KERNELS(extern, Complex<float>);
PYKNOS_HOST_KERNELS(extern, Complex<double>);

}  // namespace pyknos::detail
