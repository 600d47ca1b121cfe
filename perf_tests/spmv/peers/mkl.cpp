#include "peer.hpp"

#include <mkl_spblas.h>

// Newer releases deprecate the constructor that all of them have.
#pragma GCC diagnostic ignored "-Wdeprecated-declarations"

namespace pyknos::bench {

Peer mkl(const RawCrs& a, const Operation& operation) {
  constexpr int expected_calls = 100'000;
  constexpr matrix_descr general{SPARSE_MATRIX_TYPE_GENERAL, SPARSE_FILL_MODE_FULL, SPARSE_DIAG_NON_UNIT};
  const auto check = [](sparse_status_t status) {
    if (status != SPARSE_STATUS_SUCCESS) detail::fail("oneMKL gave status ", status);
  };
  const auto mode = operation.transpose ? SPARSE_OPERATION_TRANSPOSE : SPARSE_OPERATION_NON_TRANSPOSE;
  const auto layout = operation.layout_right ? SPARSE_LAYOUT_ROW_MAJOR : SPARSE_LAYOUT_COLUMN_MAJOR;
  const int vectors = operation.vectors;

  sparse_matrix_t raw = nullptr;
  check(mkl_sparse_d_create_csr(&raw, SPARSE_INDEX_BASE_ZERO, a.rows, a.cols, a.starts, a.starts + 1, a.columns,
                                a.values));
  const std::shared_ptr<sparse_matrix> matrix(raw, mkl_sparse_destroy);
  check(vectors == 1 ? mkl_sparse_set_mv_hint(raw, mode, general, expected_calls)
                     : mkl_sparse_set_mm_hint(raw, mode, general, layout, vectors, expected_calls));
  check(mkl_sparse_optimize(raw));
  return {[=](const double* x, double* y) {
    check(vectors == 1 ? mkl_sparse_d_mv(mode, 1, matrix.get(), general, x, 0, y)
                       : mkl_sparse_d_mm(mode, 1, matrix.get(), general, layout, x, vectors,
                                         leading(operation, a.x_length(operation)), 0, y,
                                         leading(operation, a.y_length(operation))));
  }};
}

}  // namespace pyknos::bench
