/// How a product is laid onto a CPU: each thread streams through its own range of chunks, with its lanes in registers.
#pragma once

#include <pyknos/core/detail/kokkos_compatibility.hpp>
#include <pyknos/core/detail/lanes/portable.hpp>
#include <pyknos/core/detail/partition.hpp>
#include <pyknos/matrix/detail/for_each_entry.hpp>
#include <pyknos/matrix/detail/transpose.hpp>
#include <pyknos/matrix/detail/vector_kernels.hpp>

#include <vector>

namespace pyknos::detail {

struct HostMapping {
  template <class Decoder, class Scalar, class ExecutionSpace, class Sum, class X, class Y>
  static void multiply(const ExecutionSpace& space, const Encoding& matrix, const Product<Sum, X, Y>& product) {
    void (*kernel)(const Encoding&, const Product<Sum, X, Y>&, const ChunkRange<Sum>&) = nullptr;
    if constexpr (!is_complex<Sum> && std::is_same_v<Product<Sum, X, Y>, Product<Scalar>>) {
      if (product.x.stride == 1) kernel = vector_kernel<Scalar>();
    }
    if (kernel == nullptr) kernel = multiply_portably<Decoder, Scalar, Sum, X, Y>;

    std::vector<Sum> piece_sums(matrix.cuts_rows ? matrix.chunks * product.y.count : 0);
    for_chunk_ranges("pyknos::spmv", space, matrix, [&](std::int64_t begin, std::int64_t end) {
      kernel(matrix, product, {begin, end, piece_sums.data()});
    });
    if (matrix.cuts_rows) join_pieces(matrix, product, piece_sums);
  }

  template <class Decoder, class Scalar, class ExecutionSpace, class Sum, class X, class Y>
  static void add_transposed(const ExecutionSpace& space, const Encoding& matrix, const Product<Sum, X, Y>& product) {
    const bool atomic = space.concurrency() > 1;
    for_chunk_ranges("pyknos::spmv::transposed", space, matrix, [&](std::int64_t begin, std::int64_t end) {
      scatter_chunks<Decoder, Scalar>(matrix, product, begin, end, atomic);
    });
  }

 private:
  template <class Decoder, class Scalar, class Sum, class X, class Y>
  static void multiply_portably(const Encoding& matrix, const Product<Sum, X, Y>& product,
                                const ChunkRange<Sum>& range) {
    multiply_chunks<Decoder, Scalar>(matrix, PortableLanes<Sum>{product.conjugate}, product, range);
  }

  template <class Decoder, class Scalar, class Sum, class X, class Y>
  static void scatter_chunks(const Encoding& matrix, const Product<Sum, X, Y>& product, std::int64_t begin,
                             std::int64_t end, bool atomic) {
    for (std::int64_t chunk = begin; chunk < end; ++chunk) {
      const VisitEntries<Scatter<Sum, X, Y>> scatter{{product, matrix.first_row(chunk), atomic}};
      Decoder::template decode<Scalar>(matrix, chunk, scatter);
    }
  }

  /// Calls f(begin, end) on the threads of a space until every chunk is done, and waits for that.
  template <class ExecutionSpace, class F>
  static void for_chunk_ranges(const char* label, const ExecutionSpace& space, const Encoding& matrix, const F& f) {
    const int workers = space.concurrency();
    SharedRanges ranges(workers, matrix.chunks, [&](std::int64_t chunk) { return matrix.work_before(chunk); });
    static thread_local std::string name;  // Kokkos wants a string, and this one keeps its buffer.
    name = label;
    Kokkos::parallel_for(name, Kokkos::RangePolicy<ExecutionSpace>(space, 0, workers, Kokkos::ChunkSize(1)),
                         [&](int worker) { ranges.work(worker, f); });
    if constexpr (runs_asynchronously<ExecutionSpace>) space.fence();
  }

  /// Adds up the pieces of each cut row in their order, whichever threads computed them.
  template <class Sum, class X, class Y>
  static void join_pieces(const Encoding& matrix, const Product<Sum, X, Y>& product, std::vector<Sum>& piece_sums) {
    const std::int64_t vectors = product.y.count;
    for (std::int64_t chunk = 0; chunk < matrix.chunks; ++chunk) {
      if (!matrix.continues(chunk)) continue;
      for (std::int64_t k = 0; k < vectors; ++k) {
        const Sum sum = piece_sums[chunk * vectors + k] += piece_sums[(chunk - 1) * vectors + k];
        if (!matrix.is_continued(chunk)) product.store(product.y[k][matrix.first_row(chunk)], sum);
      }
    }
  }
};

}  // namespace pyknos::detail
