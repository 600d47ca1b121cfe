/// A product on a CPU that hands each part of y to the caller while it is still in cache, which saves a pass.
#pragma once

#include <pyknos/matrix/spmv.hpp>

#include <functional>

namespace pyknos::detail {

/// The ranges of rows that a fused product hands over. They are the chunks if each of those completes its own rows, and
/// otherwise blocks of equal length.
class FusedParts {
 public:
  explicit FusedParts(const Encoding& matrix) : matrix_(matrix), are_chunks_(chunks_complete_their_rows(matrix)) {}

  bool are_chunks() const { return are_chunks_; }
  std::int64_t count() const { return are_chunks_ ? matrix_.chunks : round_up(matrix_.rows, block) / block; }

  std::int64_t first_row(std::int64_t part) const {
    return are_chunks_ ? matrix_.first_row(part) : lesser(part * block, matrix_.rows);
  }

 private:
  static constexpr std::int64_t block = domains::join_block;

  static bool chunks_complete_their_rows(const Encoding& matrix) {
    if (matrix.nnz == 0) return false;
    if (!has_row_chunks(matrix)) return domains::Wiring(matrix).totals.halo_has_rows == 0;
    return !matrix.cuts_rows && !matrix.is_reordered() && !ranks_columns(matrix);
  }

  const Encoding& matrix_;
  bool are_chunks_;
};

/// It is compiled once for all that may follow a product.
template <class Compressed, class T>
class FusedProduct {
 public:
  using Then = std::function<void(std::int64_t part, std::int64_t begin_row, std::int64_t end_row)>;

  FusedProduct(const Compressed& matrix, const T* x, T* y, bool is_in_inner_order, const Then& then)
      : contents_(Access::storage(matrix)),
        matrix_(contents_.encoding),
        parts_(matrix_),
        product_{Sum(1), {x, matrix_.cols, 1, 1, 0}, Sum(0), {y, matrix_.rows, 1, 1, 0}, false, is_in_inner_order},
        then_(then) {}

  void run() const {
    if (parts_.are_chunks() && has_row_chunks(matrix_)) return with_row_chunks();
    if constexpr (std::is_void_v<Codecs>) {
      const bool needs_finish = !std::is_same_v<T, Sum> || (matrix_.is_reordered() && !product_.is_in_inner_order);
      if (matrix_.nnz != 0 && !has_row_chunks(matrix_) && !needs_finish)
        return contents_.workspace->use([&](Workspace& workspace) { with_domains(workspace); });
    }
    detail::apply<Codecs, Scalar, HostMapping>(space_, contents_, /*transpose=*/false, product_);
    space_.fence();
    for_each_part("pyknos::spmv::then", [&](std::int64_t part) { hand_over(part); });
  }

 private:
  using Codecs = typename Compressed::codecs;
  using Scalar = typename Compressed::value_type;
  using Sum = Widest<Scalar, T>;

  void with_row_chunks() const {
    using Kernels = ChunkKernels<Codecs, Decoded<Codecs, Scalar>, OnHost<Sum>, OnHost<T>>;
    const auto product = host_product(product_);
    const SumKernels<OnHost<Sum>, OnHost<T>> kernels{Kernels::sum_kernel(matrix_, 1)};
    for_each_chunk(is_worth_warming(product.x, matrix_), [&](int /*worker*/, std::int64_t chunk) {
      multiply_chunks(matrix_, kernels, product, {chunk, chunk + 1, nullptr});
      hand_over(chunk);
    });
  }

  void with_domains(Workspace& workspace) const {
    const DomainProduct<OnHost<Scalar>, OnHost<Sum>, OnHost<T>, OnHost<T>> passes(
        matrix_, /*transpose=*/false, host_product(product_), space_.concurrency(), workspace);
    for_each_chunk(/*warm=*/false, [&](int worker, std::int64_t chunk) {
      passes.multiply(worker, chunk, chunk + 1);
      if (!passes.needs_join()) hand_over(chunk);
    });
    if (!passes.needs_join()) return;
    for_each_part("pyknos::spmv::join", [&](std::int64_t block) {
      passes.join_blocks(block, block + 1);
      hand_over(block);
    });
  }

  void hand_over(std::int64_t part) const { then_(part, parts_.first_row(part), parts_.first_row(part + 1)); }

  void for_each_chunk(bool warm, const std::function<void(int worker, std::int64_t chunk)>& f) const {
    const int workers = space_.concurrency();
    SharedRanges ranges(workers, matrix_.chunks, [&](std::int64_t chunk) { return matrix_.work_before(chunk); });
    run_on_threads("pyknos::spmv", space_, workers, [&](int worker) {
      if (warm) warm_up(product_.x, worker, workers);
      ranges.work(worker, [&](std::int64_t begin, std::int64_t end) {
        for (std::int64_t chunk = begin; chunk < end; ++chunk) f(worker, chunk);
      });
    });
  }

  void for_each_part(const char* label, const std::function<void(std::int64_t part)>& f) const {
    const int workers = space_.concurrency();
    const std::int64_t count = parts_.count();
    run_on_threads(label, space_, workers, [&](int worker) {
      for (std::int64_t part = count * worker / workers; part < count * (worker + 1) / workers; ++part) f(part);
    });
  }

  typename Compressed::execution_space space_{};
  const Contents& contents_;
  const Encoding& matrix_;
  FusedParts parts_;
  Product<Sum, T, T> product_;
  const Then& then_;
};

/// How many parts `multiply_then` hands over. `update_values` may change that.
template <class Compressed>
std::int64_t fused_parts(const Compressed& matrix) {
  return FusedParts(Access::storage(matrix).encoding).count();
}

/// y = A x for vectors of stride 1. Calls then(part, begin_row, end_row) on disjoint ranges that cover all rows, as
/// soon as those rows of y are final and while they are in cache. The ranges depend on the matrix alone. The calls come
/// from several threads at once. Each may change its own rows of y, but not x, which others may still be reading.
template <class Compressed, class T, class Then>
void multiply_then(const Compressed& matrix, const T* x, T* y, bool is_in_inner_order, const Then& then) {
  static_assert(runs_on_host<typename Compressed::execution_space>, "pyknos: a fused product needs a CPU");
  FusedProduct<Compressed, T>(matrix, x, y, is_in_inner_order, std::cref(then)).run();
}

}  // namespace pyknos::detail
