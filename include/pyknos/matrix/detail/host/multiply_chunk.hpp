/// The product of one chunk on a CPU: a kernel sums its rows, and one output step takes them to y.
#pragma once

#include <pyknos/matrix/detail/host/sum_rows.hpp>

namespace pyknos::detail {

/// Non-temporal stores would save reading y, but cost Skylake servers a third of their speed on stencils.
template <class Sum, class X, class Y>
class ChunkOutput {
 public:
  ChunkOutput(const Encoding& matrix, const Product<Sum, X, Y>& product, Sum* piece_sums)
      : matrix_(matrix), product_(product), piece_sums_(piece_sums) {}

  /// What a kernel gets to know of the product, from vector k on.
  Product<Sum, X> for_kernel(std::int64_t chunk, std::int64_t k) const {
    Product<Sum, X> part{product_.alpha, product_.x.from(0, k), product_.beta, {}, product_.conjugate};
    if constexpr (std::is_same_v<Y, Sum>) {
      if (!matrix_.is_reordered()) part.y = product_.y.from(matrix_.first_row(chunk), k);
    }
    return part;
  }

  /// Takes the sums of a kernel of this width to y.
  template <int Width>
  void store(std::int64_t chunk, std::int64_t k, const Sum* sums) const {
    const auto vectors = static_cast<int>(lesser<std::int64_t>(product_.y.count - k, Width));
    if (Width == 1 || vectors < Width || product_.y.vector_stride != 1 || matrix_.is_reordered() ||
        matrix_.is_piece(chunk)) {
      for (int i = 0; i < vectors; ++i) store_vector<Width>(chunk, k + i, sums + i);
      return;
    }
    const Scaling<Sum> scaling = product_.scaling();
    Y* __restrict y = &product_.y[k][matrix_.first_row(chunk)];
    for (int left = matrix_.rows_in(chunk); left > 0; --left, y += product_.y.stride, sums += Width) {
      for (int i = 0; i < Width; ++i) scaling.store(y[i], sums[i]);
    }
  }

 private:
  template <int Stride>
  void store_vector(std::int64_t chunk, std::int64_t k, const Sum* sums) const {
    const Scaling<Sum> scaling = product_.scaling();  // A copy that y cannot alias.
    const Vector<Y> y = product_.y[k];
    const int rows = matrix_.rows_in(chunk);
    const std::int64_t first = matrix_.first_row(chunk);
    if (matrix_.is_piece(chunk)) {
      piece_sums_[chunk * product_.y.count + k] = sums[0];
    } else if (y.stride == 1 && !matrix_.is_reordered()) {
      for (int row = 0; row < rows; ++row) scaling.store(y.data[first + row], sums[row * Stride]);
    } else {
      for (int row = 0; row < rows; ++row) scaling.store(y[matrix_.user_row(first + row)], sums[row * Stride]);
    }
  }

  const Encoding& matrix_;
  const Product<Sum, X, Y>& product_;
  Sum* piece_sums_;
};

/// A chunk is multiplied by every vector while it is in cache. x may have more vectors than y, to fill a kernel's
/// width. The pieces of cut rows leave their sums at piece_sums[chunk * vectors + vector].
template <class Sum, class X, class Y>
void multiply_chunk(const Encoding& matrix, const SumKernels<Sum, X>& kernels, const Product<Sum, X, Y>& product,
                    std::int64_t chunk, Sum* piece_sums) {
  const ChunkOutput<Sum, X, Y> output(matrix, product, piece_sums);
  alignas(64) Sum sums[chunk_sums * wide_across];
  for (std::int64_t k = 0; k < product.y.count;) {
    const auto run = [&](SumKernel<Sum, X> kernel, auto width) {
      if (kernel(matrix, chunk, output.for_kernel(chunk, k), sums) == Result::in_sums) {
        output.template store<decltype(width)::value>(chunk, k, sums);
      }
      k += width;
    };
    if (kernels.wide != nullptr && product.x.count - k >= wide_across) {
      run(kernels.wide, Constant<wide_across>());
    } else if (kernels.narrow != nullptr) {
      run(kernels.narrow, Constant<narrow_across>());
    } else {
      run(kernels.single, Constant<1>());
    }
  }
}

}  // namespace pyknos::detail
