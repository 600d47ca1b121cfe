/// How a product is laid onto a CPU: each thread streams through its own range of chunks, with its lanes in registers.
#pragma once

#include <pyknos/core/detail/host/partition.hpp>
#include <pyknos/formats/detail/ranked/ranked.hpp>
#include <pyknos/matrix/detail/host/domain_product.hpp>
#include <pyknos/matrix/detail/host/kernels.hpp>
#include <pyknos/matrix/detail/host/multiply_chunks.hpp>
#include <pyknos/matrix/detail/host/prepare_x.hpp>
#include <pyknos/matrix/detail/scale.hpp>
#include <pyknos/matrix/detail/storage.hpp>

namespace pyknos::detail {

/// Runs f(0) ... f(count - 1) on the threads of a space, and waits for them.
template <class ExecutionSpace, class F>
void run_on_threads(const char* label, const ExecutionSpace& space, int count, const F& f) {
  Kokkos::parallel_for(kernel_name(label), Kokkos::RangePolicy<ExecutionSpace>(space, 0, count, Kokkos::ChunkSize(1)),
                       f);
  if constexpr (runs_asynchronously<ExecutionSpace>) space.fence();
}

template <class T>
auto host_vectors(const Vectors<T>& v) {
  using Host = std::conditional_t<std::is_const_v<T>, const OnHost<std::remove_const_t<T>>, OnHost<T>>;
  return Vectors<Host>{reinterpret_cast<Host*>(v.data), v.length, v.count, v.stride, v.vector_stride};
}

template <class Sum, class X, class Y>
Product<OnHost<Sum>, OnHost<X>, OnHost<Y>> host_product(const Product<Sum, X, Y>& p) {
  return {to_host_type(p.alpha), host_vectors(p.x), to_host_type(p.beta),
          host_vectors(p.y),     p.conjugate,       p.is_in_inner_order};
}

struct HostMapping {
  template <class Codecs, class Scalar, class ExecutionSpace, class Sum, class X, class Y>
  static void apply(const ExecutionSpace& space, const Contents& matrix, bool transpose, const Product<Sum, X, Y>& p) {
    using Kernels = ChunkKernels<Codecs, Decoded<Codecs, Scalar>, OnHost<Sum>, OnHost<X>>;
    const auto product = host_product(p);
    if constexpr (std::is_void_v<Codecs>) {
      if (!has_row_chunks(matrix.encoding)) {
        return matrix.workspace->use([&](Workspace& workspace) {
          multiply_domains<OnHost<Scalar>>(space, matrix.encoding, transpose, workspace, product);
        });
      }
    }
    const bool is_ranked = ranks_columns(matrix.encoding);
    const Encoding encoding = is_ranked ? Ranked::tiles_of(matrix.encoding) : matrix.encoding;
    const ColumnOrder order = is_ranked ? Ranked::order_of(matrix.encoding) : ColumnOrder();
    if (transpose) {
      return matrix.workspace->use([&](Workspace& workspace) {
        if (const int threads = space.concurrency(); workspace.transposition.threads != threads) {
          workspace.transposition.make(encoding, matrix.collect, threads, [&](const std::function<void(int)>& task) {
            run_on_threads("pyknos::spmv::plan", space, threads, task);
          });
        }
        auto* const room = workspace.room<OnHost<Sum>>(workspace.transposition.sums);
        auto rest = product;
        if (is_ranked) {  // An empty column has no rank, and so no sum.
          scale_output(space, p);
          rest.beta = OnHost<Sum>(1);
        }
        for (std::int64_t k = 0; k < p.y.count; ++k)
          multiply_transposed<Kernels>(space, encoding, order, workspace.transposition, room, rest, k);
      });
    }
    const bool goes_across = Kernels::across_kernel(encoding, wide_across) != nullptr;
    if (is_ranked || (goes_across && is_worth_interleaving(product.x, encoding))) {
      return matrix.workspace->use([&](Workspace& workspace) {
        for (std::int64_t k = 0; k < p.y.count;)
          k += multiply_group<Kernels>(space, encoding, order, workspace, product, k);
      });
    }
    multiply<Kernels>(space, encoding, product, is_worth_warming(product.x, encoding));
  }

 private:
  template <class Kernels, class ExecutionSpace, class Sum, class X, class Y>
  static void multiply(const ExecutionSpace& space, const Encoding& matrix, const Product<Sum, X, Y>& product,
                       bool warm) {
    SumKernels<Sum, X> kernels{Kernels::sum_kernel(matrix, product.x.stride, product.conjugate)};
    if (is_interleaved(product.x)) {
      kernels.narrow = Kernels::across_kernel(matrix, narrow_across);
      kernels.wide = Kernels::across_kernel(matrix, wide_across);
    }
    std::vector<Sum> piece_sums(matrix.cuts_rows ? matrix.chunks * product.y.count : 0);
    const int workers = space.concurrency();
    SharedRanges ranges(workers, matrix.chunks, [&](std::int64_t chunk) { return matrix.work_before(chunk); });
    run_on_threads("pyknos::spmv", space, workers, [&](int worker) {
      if (warm) warm_up(product.x, worker, workers);
      ranges.work(worker, [&](std::int64_t begin, std::int64_t end) {
        multiply_chunks(matrix, kernels, product, {begin, end, piece_sums.data()});
      });
    });
    if (matrix.cuts_rows) join_pieces(matrix, product, piece_sums);
  }

  template <class Scalar, class ExecutionSpace, class Sum, class X, class Y>
  static void multiply_domains(const ExecutionSpace& space, const Encoding& matrix, bool transpose,
                               Workspace& workspace, const Product<Sum, X, Y>& all) {
    const int workers = space.concurrency();
    for (std::int64_t k = 0; k < all.y.count;) {
      Product<Sum, X, Y> rest = all;
      rest.x = all.x.from(0, k);
      rest.y = all.y.from(0, k);
      const DomainProduct<Scalar, Sum, X, Y> passes(matrix, transpose, rest, workers, workspace);
      SharedRanges ranges(workers, matrix.chunks, [&](std::int64_t chunk) { return matrix.work_before(chunk); });
      run_on_threads("pyknos::spmv", space, workers, [&](int worker) {
        ranges.work(worker, [&](std::int64_t begin, std::int64_t end) { passes.multiply(worker, begin, end); });
      });
      if (passes.needs_join())
        run_on_threads("pyknos::spmv::join", space, workers, [&](int worker) { passes.join(worker); });
      if (passes.needs_finish())
        run_on_threads("pyknos::spmv::finish", space, workers, [&](int worker) { passes.finish(worker); });
      k += passes.vectors_taken();
    }
  }

  /// Multiplies as many vectors from k on as the widest kernel takes, through a copy if they need one, and returns how
  /// many those are.
  template <class Kernels, class ExecutionSpace, class Sum, class X, class Y>
  static std::int64_t multiply_group(const ExecutionSpace& space, const Encoding& matrix, ColumnOrder order,
                                     Workspace& workspace, Product<Sum, X, Y> product, std::int64_t k) {
    product.x = product.x.from(0, k);
    product.y = product.y.from(0, k);
    product.x.count = product.y.count = lesser<std::int64_t>(product.y.count, wide_across);
    if (order.user_columns == nullptr && !is_worth_interleaving(product.x, matrix)) {
      multiply<Kernels>(space, matrix, product, false);
      return product.y.count;
    }
    int width = 1;
    auto copy_share = &interleave<1, X>;
    if constexpr (Kernels::has_across_kernels) {
      // Two vectors go one by one, so that they need no more room than the matrix starts with.
      if (product.x.count > 2 && Kernels::across_kernel(matrix, wide_across) != nullptr) {
        width = product.x.count > narrow_across ? wide_across : narrow_across;
        copy_share = width == wide_across ? &interleave<wide_across, X> : &interleave<narrow_across, X>;
      }
    }
    product.y.count = lesser<std::int64_t>(product.y.count, width);
    X* copy = workspace.room<X>(matrix.cols * width);
    const int workers = space.concurrency();
    run_on_threads("pyknos::spmv::interleave", space, workers,
                   [&](int worker) { copy_share(product.x, order, matrix.cols, copy, worker, workers); });
    product.x = {copy, matrix.cols, width, width, 1};
    multiply<Kernels>(space, matrix, product, false);
    return product.y.count;
  }

  /// Adds up the pieces of each cut row in their order, whichever threads computed them.
  template <class Sum, class X, class Y>
  static void join_pieces(const Encoding& matrix, const Product<Sum, X, Y>& product, std::vector<Sum>& piece_sums) {
    const std::int64_t vectors = product.y.count;
    for (std::int64_t chunk = 0; chunk < matrix.chunks; ++chunk) {
      if (!matrix.continues(chunk)) continue;
      for (std::int64_t k = 0; k < vectors; ++k) {
        const Sum sum = piece_sums[chunk * vectors + k] += piece_sums[(chunk - 1) * vectors + k];
        if (!matrix.is_continued(chunk)) product.store(product.y[k][matrix.user_row(matrix.first_row(chunk))], sum);
      }
    }
  }

  template <class Kernels, class ExecutionSpace, class Sum, class X, class Y>
  static void multiply_transposed(const ExecutionSpace& space, const Encoding& matrix, ColumnOrder order,
                                  const TransposePlan& plan, Sum* all, const Product<Sum, X, Y>& product,
                                  std::int64_t k) {
    run_on_threads("pyknos::spmv::transposed", space, static_cast<int>(plan.parts.size()), [&](int i) {
      const TransposePlan::Part& part = plan.parts[i];
      std::fill_n(all + part.first_sum, part.end_column - part.first_column, Sum(0));
      for (std::int64_t chunk = part.first_chunk; chunk < part.end_chunk; ++chunk) {
        Kernels::scatter(matrix, chunk, product.x[k], product.conjugate, all + part.first_sum, part.first_column);
      }
    });
    run_on_threads("pyknos::spmv::reduce", space, plan.threads, [&](int i) {
      constexpr std::int64_t block = 1024;
      const std::int64_t stop = matrix.cols * (i + 1) / plan.threads;
      for (std::int64_t begin = matrix.cols * i / plan.threads; begin < stop; begin += block) {
        const std::int64_t end = std::min(stop, begin + block);
        Sum sums[block] = {};
        for (const TransposePlan::Part& part : plan.parts) {
          const std::int64_t last = std::min(end, part.end_column);
          const std::int64_t shift = part.first_sum - part.first_column;
          for (std::int64_t j = std::max(begin, part.first_column); j < last; ++j) sums[j - begin] += all[j + shift];
        }
        for (std::int64_t j = begin; j < end; ++j) product.store(product.y[k][order(j)], sums[j - begin]);
      }
    });
  }
};

}  // namespace pyknos::detail
