#include "hints.hpp"

#include <rsb.h>

namespace pyknos::bench {

Peer librsb(const RawCrs& a, const Hints& hints, const Operation& operation) {
  const auto check = [](rsb_err_t status) {
    if (status != RSB_ERR_NO_ERROR) detail::fail("librsb gave status ", status);
  };
  static const rsb_err_t initialised = rsb_lib_init(RSB_NULL_INIT_OPTIONS);
  check(initialised);

  const auto half = hints.symmetry == Symmetry::none ? nullptr : rearranged(a, hints);
  rsb_flags_t flags = RSB_FLAG_DEFAULT_RSB_MATRIX_FLAGS;
  if (half) flags |= hints.symmetry == Symmetry::hermitian ? RSB_FLAG_UPPER_HERMITIAN : RSB_FLAG_UPPER_SYMMETRIC;
  const rsb_type_t type = a.is_complex ? RSB_NUMERICAL_TYPE_DOUBLE_COMPLEX : RSB_NUMERICAL_TYPE_DOUBLE;
  rsb_err_t status = RSB_ERR_NO_ERROR;
  const std::shared_ptr<rsb_mtx_t> matrix(
      half ? rsb_mtx_alloc_from_csr_const(half->values.data(), half->starts.data(), half->columns.data(),
                                          half->starts.back(), type, a.rows, a.cols, 1, 1, flags, &status)
           : rsb_mtx_alloc_from_csr_const(a.values, a.starts, a.columns, a.nnz, type, a.rows, a.cols, 1, 1, flags,
                                          &status),
      rsb_mtx_free);
  check(status);
  std::size_t bytes = 0;
  check(rsb_mtx_get_info(matrix.get(), RSB_MIF_TOTAL_SIZE__TO__SIZE_T, &bytes));

  const rsb_trans_t mode = operation.transpose ? RSB_TRANSPOSITION_T : RSB_TRANSPOSITION_N;
  const rsb_flags_t order = operation.layout_right ? RSB_FLAG_WANT_ROW_MAJOR_ORDER : RSB_FLAG_WANT_COLUMN_MAJOR_ORDER;
  return {"librsb " RSB_LIBRSB_VER_STRING,
          [=](const double* x, double* y) {
            const double one[2] = {1, 0}, zero[2] = {};
            check(operation.vectors == 1 ? rsb_spmv(mode, one, matrix.get(), x, 1, zero, y, 1)
                                         : rsb_spmm(mode, one, matrix.get(), operation.vectors, order, x,
                                                    leading(operation, a.x_length(operation)), zero, y,
                                                    leading(operation, a.y_length(operation))));
          },
          bytes};
}

}  // namespace pyknos::bench
