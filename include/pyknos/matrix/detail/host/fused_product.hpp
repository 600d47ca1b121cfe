/// A product on a CPU that hands each part of y to the caller while it is still in cache, which saves a pass.
#pragma once

#include <pyknos/matrix/spmv.hpp>

namespace pyknos::detail {

/// The ranges of rows that a fused product hands over. They are the chunks if each of those completes its own rows, and
/// otherwise blocks of equal length.
class FusedParts {
 public:
  explicit FusedParts(const Encoding& matrix)
      : matrix_(matrix), are_chunks_(matrix.nnz > 0 && chunks_complete_rows(matrix)) {}

  std::int64_t count() const {
    return are_chunks_ ? matrix_.chunks : round_up(matrix_.rows, epilogue_rows) / epilogue_rows;
  }

  std::int64_t first_row(std::int64_t part) const {
    return are_chunks_ ? matrix_.first_row(part) : lesser(part * epilogue_rows, matrix_.rows);
  }

 private:
  const Encoding& matrix_;
  bool are_chunks_;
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
  using Scalar = typename Compressed::value_type;
  using Sum = Widest<Scalar, T>;
  const typename Compressed::execution_space space;
  const Contents& contents = Access::storage(matrix);
  const Encoding& a = contents.encoding;
  const FusedParts parts(a);
  const auto epilogue = [&](std::int64_t part) { then(part, parts.first_row(part), parts.first_row(part + 1)); };
  const Product<Sum, T, T> product{Sum(1), {x, a.cols, 1, 1, 0}, Sum(0), {y, a.rows, 1, 1, 0},
                                   false,  is_in_inner_order};
  if (a.nnz == 0) {
    std::fill_n(y, a.rows, T(0));
  } else if (HostMapping::apply<typename Compressed::codecs, Scalar>(space, contents, /*transpose=*/false, product,
                                                                     std::cref(epilogue))) {
    return;
  }
  workers_of(space).split("pyknos::spmv::then", parts.count(), [&](std::int64_t begin, std::int64_t end) {
    for (std::int64_t part = begin; part < end; ++part) epilogue(part);
  });
}

}  // namespace pyknos::detail
