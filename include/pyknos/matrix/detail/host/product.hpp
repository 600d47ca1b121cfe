/// How a product is laid onto a CPU: each thread streams through its own range of chunks, with its lanes in registers.
/// This needs no Kokkos, so it is compiled once for every host back end.
#pragma once

#include <pyknos/formats/detail/chunk_shares.hpp>
#include <pyknos/matrix/detail/host/kernels.hpp>
#include <pyknos/matrix/detail/host/multiply_chunk.hpp>
#include <pyknos/matrix/detail/host/prepare_x.hpp>
#include <pyknos/matrix/detail/workspace.hpp>

namespace pyknos::detail {

template <class Codecs, class Scalar, class Sum, class X, class Y>
class HostProduct {
 public:
  using Operands = Product<Sum, X, Y>;

  /// The epilogue may be empty. Otherwise the product must have one vector, and must not be transposed.
  HostProduct(const Encoding& matrix, Workers workers, Epilogue epilogue)
      : matrix_(as_stored(matrix)), workers_(std::move(workers)), epilogue_(std::move(epilogue)) {}

  /// Returns whether it has called the epilogue. If not, that is left to the caller.
  bool run(bool transpose, const Operands& product, Collector collect, SharedWorkspace& shared) const;

 private:
  using Kernels = ChunkKernels<Codecs, Scalar, Sum, X>;

  bool has_column_order() const { return matrix_.column_order.user_columns != nullptr; }

  bool run_on_strips(bool transpose, const Operands& product, Collector collect, SharedWorkspace& shared) const {
    if (transpose) {
      shared.use([&](Workspace& workspace) { multiply_transposed(product, collect, workspace); });
      return false;
    }
    const bool goes_across = product.x.count > 2 && Kernels::sum_kernels(matrix_, 1).wide != nullptr;
    if (has_column_order() || (goes_across && is_worth_interleaving(product.x, matrix_)))
      return shared.use([&](Workspace& workspace) { return multiply_in_groups(product, goes_across, workspace); });
    return multiply(product, is_worth_warming(product.x, matrix_));
  }

  bool multiply(const Operands& product, bool warm) const {
    SumKernels<Sum, X> kernels = Kernels::sum_kernels(matrix_, product.x.stride, product.conjugate);
    if (!is_interleaved(product.x)) kernels.narrow = kernels.wide = nullptr;
    std::vector<Sum> piece_sums(matrix_.cuts_rows ? matrix_.chunks * product.y.count : 0);
    const bool is_fused = epilogue_ && chunks_complete_rows(matrix_);
    const auto multiply_range = [&](int /*worker*/, std::int64_t begin, std::int64_t end) {
      for (std::int64_t chunk = begin; chunk < end; ++chunk) {
        multiply_chunk(matrix_, kernels, product, chunk, piece_sums.data());
        if (is_fused) epilogue_(chunk);
      }
    };
    const auto start = [&](int worker) {
      if (warm) warm_up(product.x, worker, workers_.count);
    };
    share_chunks("pyknos::spmv", workers_, matrix_, multiply_range, std::cref(start));
    if (matrix_.cuts_rows) join_pieces(product, piece_sums);
    return is_fused;
  }

  /// Multiplies as many vectors at a time as the widest kernel takes, through a copy of x if they need one.
  bool multiply_in_groups(Operands rest, bool goes_across, Scratch& scratch) const {
    bool is_fused = false;
    while (rest.y.count > 0) {
      Operands group = rest;
      group.x.count = group.y.count = lesser<std::int64_t>(rest.y.count, wide_across);
      if (has_column_order() || is_worth_interleaving(group.x, matrix_)) {
        // Two vectors go one by one, so that they need no more room than the matrix starts with.
        const int width = !goes_across || group.x.count <= 2 ? 1
                          : group.x.count > narrow_across    ? wide_across
                                                             : narrow_across;
        group.x = interleaved(group.x, width, scratch.room<X>(matrix_.cols * width));
        group.y.count = lesser<std::int64_t>(group.y.count, width);
      }
      is_fused = multiply(group, /*warm=*/false);
      rest = rest.from(group.y.count);
    }
    return is_fused;
  }

  Vectors<const X> interleaved(const Vectors<const X>& x, int width, X* copy) const {
    auto copy_range = &interleave<1, X>;
    if constexpr (has_across_kernels_for<Scalar, Sum, X>) {
      if (width > 1) copy_range = width == wide_across ? &interleave<wide_across, X> : &interleave<narrow_across, X>;
    }
    workers_.split("pyknos::spmv::interleave", matrix_.cols, [&](std::int64_t begin, std::int64_t end) {
      copy_range(x, matrix_.column_order, copy, begin, end);
    });
    return {copy, matrix_.cols, width, width, 1};
  }

  /// Adds up the pieces of each cut row in their order, whichever threads computed them.
  void join_pieces(const Operands& product, std::vector<Sum>& piece_sums) const {
    const std::int64_t vectors = product.y.count;
    for (std::int64_t chunk = 0; chunk < matrix_.chunks; ++chunk) {
      if (!matrix_.continues(chunk)) continue;
      for (std::int64_t k = 0; k < vectors; ++k) {
        const Sum sum = piece_sums[chunk * vectors + k] += piece_sums[(chunk - 1) * vectors + k];
        if (!matrix_.is_continued(chunk)) product.store(product.y[k][matrix_.user_row(matrix_.first_row(chunk))], sum);
      }
    }
  }

  void multiply_transposed(Operands product, Collector collect, Workspace& workspace) const {
    TransposePlan& plan = workspace.transposition;
    if (plan.threads != workers_.count) plan.make(matrix_, collect, workers_);
    Sum* const all = workspace.room<Sum>(plan.sums);
    if (has_column_order() && !(product.beta == Sum(1))) {  // An empty column is not stored, and so has no sum.
      workers_.split("pyknos::spmv::scale", product.y.length, [&](std::int64_t begin, std::int64_t end) {
        for (std::int64_t i = begin; i < end; ++i) product.scale_row(i);
      });
      product.beta = Sum(1);
    }
    for (std::int64_t k = 0; k < product.y.count; ++k) {
      workers_.run("pyknos::spmv::transposed", [&](int worker) {
        if (worker >= static_cast<int>(plan.parts.size())) return;
        const TransposePlan::Part& part = plan.parts[worker];
        std::fill_n(all + part.first_sum, part.end_column - part.first_column, Sum(0));
        for (std::int64_t chunk = part.first_chunk; chunk < part.end_chunk; ++chunk)
          Kernels::scatter(matrix_, chunk, product.x[k], product.conjugate, all + part.first_sum, part.first_column);
      });
      workers_.split("pyknos::spmv::reduce", matrix_.cols, [&](std::int64_t first, std::int64_t stop) {
        constexpr std::int64_t block = 1024;
        for (std::int64_t begin = first; begin < stop; begin += block) {
          const std::int64_t end = std::min(stop, begin + block);
          Sum sums[block] = {};
          for (const TransposePlan::Part& part : plan.parts) {
            const std::int64_t last = std::min(end, part.end_column);
            const std::int64_t shift = part.first_sum - part.first_column;
            for (std::int64_t j = std::max(begin, part.first_column); j < last; ++j) sums[j - begin] += all[j + shift];
          }
          for (std::int64_t j = begin; j < end; ++j)
            product.store(product.y[k][matrix_.column_order(j)], sums[j - begin]);
        }
      });
    }
  }

  Encoding matrix_;
  Workers workers_;
  Epilogue epilogue_;
};

template <class Codecs, class Scalar, class Sum, class X, class Y>
bool HostProduct<Codecs, Scalar, Sum, X, Y>::run(bool transpose, const Operands& product, Collector collect,
                                                 SharedWorkspace& shared) const {
  return with_format(matrix_.format, [&](auto described) {
    if constexpr (std::is_void_v<Codecs> && !has_strips<decltype(described)>) {
      SumKernels<Sum> kernels{};  // The format gathers x by itself, and widens it as it does.
      if constexpr (has_vector_kernels_for<Scalar, Sum, decltype(widen<Sum>(X()))>)
        kernels = vector_kernels<Scalar, Sum>(matrix_);
      return shared.use([&](Workspace& workspace) {
        return decltype(described)::OwnProduct::template multiply<Scalar>(matrix_, transpose, product, kernels,
                                                                          workers_, workspace, epilogue_);
      });
    } else {
      return this->run_on_strips(transpose, product, collect, shared);
    }
  });
}

#define PYKNOS_HOST_PRODUCT(T) template class HostProduct<void, T, T, T, T>
PYKNOS_PRECOMPILED(PYKNOS_HOST_PRODUCT, Complex)

}  // namespace pyknos::detail
