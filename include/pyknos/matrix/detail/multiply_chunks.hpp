/// One CPU thread's part of a product: a kernel sums the rows of a chunk, and one output step takes them to y.
#pragma once

#include <pyknos/core/detail/complex.hpp>
#include <pyknos/matrix/detail/product.hpp>
#include <pyknos/matrix/detail/vector_kernels.hpp>

namespace pyknos::detail {

/// Some chunks, and where the pieces of cut rows leave their sums: at [chunk * vectors + vector].
template <class Sum>
struct ChunkRange {
  std::int64_t begin;
  std::int64_t end;
  Sum* piece_sums;
};

/// Non-temporal stores would save reading y, but cost Skylake servers a third of their speed on stencils.
template <class Sum, class X, class Y>
class ChunkOutput {
 public:
  ChunkOutput(const Encoding& matrix, const Product<Sum, X, Y>& product, Sum* piece_sums)
      : matrix_(matrix),
        product_(product),
        piece_sums_(piece_sums),
        contiguous_(product.y.stride == 1 && !matrix.is_reordered()) {}

  void prepare(std::int64_t chunk, std::int64_t k) const {
    const int rows = matrix_.rows_in(chunk);
    const Y* y = &product_.y[k][matrix_.first_row(chunk)];
    for (int row = 0; row < rows; row += contiguous_ ? pack_size : 2) prefetch(y + row * product_.y.stride);
  }

  template <class Stride>
  void store(std::int64_t chunk, std::int64_t k, const Sum* sums, Stride stride) const {
    const Product<Sum, X, Y> product = product_;  // A copy that y cannot alias.
    const Vector<Y> y = product.y[k];
    const int rows = matrix_.rows_in(chunk);
    const std::int64_t first = matrix_.first_row(chunk);
    if (is_piece(chunk)) {
      piece_sums_[chunk * product.y.count + k] = sums[0];
    } else if (contiguous_) {
      for (int row = 0; row < rows; ++row) product.store(y.data[first + row], sums[row * stride]);
    } else {
      for (int row = 0; row < rows; ++row) product.store(y[matrix_.user_row(first + row)], sums[row * stride]);
    }
  }

  /// Stores the sums of an AcrossKernel.
  void store_across(std::int64_t chunk, std::int64_t k, int vectors, const Sum* sums) const {
    if (vectors < vectors_across || product_.y.vector_stride != 1 || matrix_.is_reordered() || is_piece(chunk)) {
      for (int i = 0; i < vectors; ++i) store(chunk, k + i, sums + i, Constant<vectors_across>());
      return;
    }
    const Product<Sum, X, Y> product = product_;
    Y* __restrict y = &product.y[k][matrix_.first_row(chunk)];
    for (int left = matrix_.rows_in(chunk); left > 0; --left, y += product.y.stride, sums += vectors_across) {
      for (int i = 0; i < vectors_across; ++i) product.store(y[i], sums[i]);
    }
  }

 private:
  bool is_piece(std::int64_t chunk) const { return matrix_.is_continued(chunk) || matrix_.continues(chunk); }

  const Encoding& matrix_;
  const Product<Sum, X, Y>& product_;
  Sum* piece_sums_;
  bool contiguous_;
};

/// A chunk is multiplied by every vector while it is in cache. `across` is used if it is not null.
template <class Sum, class X, class Y>
void multiply_chunks(const Encoding& matrix, SumKernel<Sum, X> sum_rows, AcrossKernel<Sum, X> across,
                     const Product<Sum, X, Y>& product, const ChunkRange<Sum>& range) {
  const ChunkOutput<Sum, X, Y> output(matrix, product, range.piece_sums);
  alignas(64) Sum sums[chunk_sums * vectors_across];
  for (std::int64_t chunk = range.begin; chunk < range.end; ++chunk) {
    for (std::int64_t k = 0; k < product.y.count; k += across == nullptr ? 1 : vectors_across) {
      output.prepare(chunk, k);
      if (across == nullptr) {
        sum_rows(matrix, chunk, product.x[k], product.conjugate, sums);
        output.store(chunk, k, sums, Constant<1>());
      } else {
        const auto vectors = static_cast<int>(lesser<std::int64_t>(product.y.count - k, vectors_across));
        across(matrix, chunk, product.x[k], vectors, sums);
        output.store_across(chunk, k, vectors, sums);
      }
    }
  }
}

#define PYKNOS_MULTIPLY_CHUNKS(T)                                                                        \
  template void multiply_chunks(const Encoding&, SumKernel<T, T>, AcrossKernel<T, T>, const Product<T>&, \
                                const ChunkRange<T>&)

extern PYKNOS_MULTIPLY_CHUNKS(float);
extern PYKNOS_MULTIPLY_CHUNKS(double);
extern PYKNOS_MULTIPLY_CHUNKS(Complex<float>);
extern PYKNOS_MULTIPLY_CHUNKS(Complex<double>);

}  // namespace pyknos::detail
