/// The kernels that a CPU runs on one chunk. They need no Kokkos, so they are compiled once for every host back end.
#pragma once

#include <pyknos/core/detail/lanes/portable.hpp>
#include <pyknos/core/detail/numbers/complex.hpp>
#include <pyknos/formats/detail/decode.hpp>
#include <pyknos/matrix/detail/for_each_entry.hpp>
#include <pyknos/matrix/detail/host/sum_rows.hpp>

namespace pyknos::detail {

/// The type in which a matrix's values are decoded on the host. A user's codec gives the user's own.
template <class Codecs, class Scalar>
using Decoded = std::conditional_t<std::is_void_v<Codecs>, OnHost<Scalar>, Scalar>;

/// The best kernels of an instruction set that this CPU has for a matrix. The one of width 1 is for x of stride 1 and
/// values that are not conjugated.
template <class Scalar, class Sum>
SumKernels<Sum> vector_kernels(const Layout& matrix);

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
  /// The fastest kernels for an x of this stride. The one of width 1 is never null.
  static SumKernels<Sum, X> sum_kernels(const Layout& matrix, std::int64_t stride, bool conjugate = false);
  static SumKernel<Sum, X> sum_kernel(const Layout& matrix, std::int64_t stride) {
    return sum_kernels(matrix, stride).single;
  }

  /// Adds a chunk's part of the transposed product to sums, which start at a given column.
  PYKNOS_KERNEL static void scatter(const Encoding& matrix, std::int64_t chunk, Vector<const X> x, bool conjugate,
                                    Sum* sums, std::int64_t first_column);

 private:
  PYKNOS_KERNEL static Result sum_portably(const Encoding& matrix, std::int64_t chunk, const Product<Sum, X>& product,
                                           Sum* sums) {
    decode_chunk<Codecs, Scalar>(
        matrix, chunk, SumRows<PortableLanes<Sum>, X>({product.conjugate}, product, sums, matrix.rows_in(chunk)));
    return Result::in_sums;
  }
};

template <class Codecs, class Scalar, class Sum, class X>
SumKernels<Sum, X> ChunkKernels<Codecs, Scalar, Sum, X>::sum_kernels([[maybe_unused]] const Layout& matrix,
                                                                     std::int64_t stride, bool conjugate) {
  SumKernels<Sum, X> kernels{};
  if constexpr (std::is_void_v<Codecs> && has_vector_kernels_for<Scalar, Sum, X>)
    kernels = vector_kernels<Scalar, Sum>(matrix);
  if (kernels.single == nullptr || stride != 1 || (is_complex<Scalar> && conjugate)) kernels.single = sum_portably;
  return kernels;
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

// The library holds these for vectors of the matrix's own type. Any other combination, and any codec of the user's,
// is compiled with the program that uses it.
#define PYKNOS_CHUNK_KERNELS(T) template struct ChunkKernels<void, T, T, T>
PYKNOS_PRECOMPILED(PYKNOS_CHUNK_KERNELS, Complex)

}  // namespace pyknos::detail
