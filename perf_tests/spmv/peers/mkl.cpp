#include "hints.hpp"

#include <mkl_service.h>
#include <mkl_spblas.h>

// Newer releases deprecate the constructor that all of them have.
#pragma GCC diagnostic ignored "-Wdeprecated-declarations"

namespace pyknos::bench {
namespace {

void check_mkl(sparse_status_t status) {
  if (status != SPARSE_STATUS_SUCCESS) detail::fail("oneMKL gave status ", status);
}

/// The sizes and indices of `a` count blocks.
std::shared_ptr<sparse_matrix> create(const RawCrs& a, int block_size) {
  constexpr auto base = SPARSE_INDEX_BASE_ZERO;
  sparse_matrix_t raw = nullptr;
  const auto with = [&](auto csr, auto bsr, auto* values) {
    check_mkl(block_size == 1 ? csr(&raw, base, a.rows, a.cols, a.starts, a.starts + 1, a.columns, values)
                              : bsr(&raw, base, SPARSE_LAYOUT_ROW_MAJOR, a.rows, a.cols, block_size, a.starts,
                                    a.starts + 1, a.columns, values));
  };
  a.is_complex ? with(mkl_sparse_z_create_csr, mkl_sparse_z_create_bsr, reinterpret_cast<MKL_Complex16*>(a.values))
               : with(mkl_sparse_d_create_csr, mkl_sparse_d_create_bsr, a.values);
  return {raw, mkl_sparse_destroy};
}

matrix_descr describe(Symmetry symmetry) {
  if (symmetry == Symmetry::none) return {SPARSE_MATRIX_TYPE_GENERAL, SPARSE_FILL_MODE_FULL, SPARSE_DIAG_NON_UNIT};
  return {symmetry == Symmetry::hermitian ? SPARSE_MATRIX_TYPE_HERMITIAN : SPARSE_MATRIX_TYPE_SYMMETRIC,
          SPARSE_FILL_MODE_UPPER, SPARSE_DIAG_NON_UNIT};
}

std::string mkl_version() {
  MKLVersion version;
  mkl_get_version(&version);
  return "oneMKL " + std::to_string(version.MajorVersion) + '.' + std::to_string(version.UpdateVersion) + ", " +
         std::to_string(mkl_get_max_threads()) + " threads";
}

}  // namespace

Peer mkl(const RawCrs& a, const Hints& hints, const Operation& operation) {
  constexpr int expected_calls = 100'000;
  const matrix_descr kind = describe(hints.symmetry);
  const auto mode = operation.transpose ? SPARSE_OPERATION_TRANSPOSE : SPARSE_OPERATION_NON_TRANSPOSE;
  const auto layout = operation.layout_right ? SPARSE_LAYOUT_ROW_MAJOR : SPARSE_LAYOUT_COLUMN_MAJOR;
  const int vectors = operation.vectors;
  const int size = hints.block_size;

  const auto own = hints.symmetry == Symmetry::none && size == 1 ? nullptr : rearranged(a, hints);
  const auto matrix = create(own ? RawCrs{a.rows / size, a.cols / size, own->starts.back(), own->starts.data(),
                                          own->columns.data(), own->values.data(), a.is_complex}
                                 : a,
                             size);
  check_mkl(vectors == 1 ? mkl_sparse_set_mv_hint(matrix.get(), mode, kind, expected_calls)
                         : mkl_sparse_set_mm_hint(matrix.get(), mode, kind, layout, vectors, expected_calls));
  // It has nothing to optimise for some kinds of matrix, and multiplies them all the same.
  if (const sparse_status_t status = mkl_sparse_optimize(matrix.get()); status != SPARSE_STATUS_NOT_SUPPORTED)
    check_mkl(status);

  const auto multiply = [=](auto mv, auto mm, auto one, const auto* x, auto* y) {
    const decltype(one) zero{};
    check_mkl(vectors == 1
                  ? mv(mode, one, matrix.get(), kind, x, zero, y)
                  : mm(mode, one, matrix.get(), kind, layout, x, vectors, leading(operation, a.x_length(operation)),
                       zero, y, leading(operation, a.y_length(operation))));
  };
  return {mkl_version(),
          [multiply, own, is_complex = a.is_complex](const double* x, double* y) {
            if (!is_complex) return multiply(mkl_sparse_d_mv, mkl_sparse_d_mm, 1.0, x, y);
            multiply(mkl_sparse_z_mv, mkl_sparse_z_mm, MKL_Complex16{1, 0}, reinterpret_cast<const MKL_Complex16*>(x),
                     reinterpret_cast<MKL_Complex16*>(y));
          },
          own ? own->bytes() : 0};
}

}  // namespace pyknos::bench
