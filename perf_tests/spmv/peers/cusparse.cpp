#include "peer.hpp"

#include <cuda_runtime_api.h>
#include <cusparse.h>

namespace pyknos::bench {
namespace {

void check_cusparse(cusparseStatus_t status) {
  if (status != CUSPARSE_STATUS_SUCCESS) detail::fail("cuSPARSE: ", cusparseGetErrorString(status));
}

template <class Handle>
using Owner = std::shared_ptr<std::remove_pointer_t<Handle>>;

/// The copies of a matrix share one handle, which ends with the last of them.
Owner<cusparseHandle_t> shared_handle() {
  static Owner<cusparseHandle_t>::weak_type last;
  if (auto alive = last.lock()) return alive;
  cusparseHandle_t raw = nullptr;
  check_cusparse(cusparseCreate(&raw));
  Owner<cusparseHandle_t> handle(raw, cusparseDestroy);
  last = handle;
  return handle;
}

Owner<cusparseDnVecDescr_t> describe(const double* data, int length) {
  cusparseDnVecDescr_t raw = nullptr;
  check_cusparse(cusparseCreateDnVec(&raw, length, const_cast<double*>(data), CUDA_R_64F));
  return {raw, cusparseDestroyDnVec};
}

/// The workspace and the analysis need the vectors, so they wait for the first product, which is not timed.
class CusparseProduct {
 public:
  CusparseProduct(const RawCrs& a, const Operation& operation)
      : x_length_(a.x_length(operation)),
        y_length_(a.y_length(operation)),
        mode_(operation.transpose ? CUSPARSE_OPERATION_TRANSPOSE : CUSPARSE_OPERATION_NON_TRANSPOSE) {
    cusparseSpMatDescr_t raw = nullptr;
    check_cusparse(cusparseCreateCsr(&raw, a.rows, a.cols, a.nnz, a.starts, a.columns, a.values, CUSPARSE_INDEX_32I,
                                     CUSPARSE_INDEX_32I, CUSPARSE_INDEX_BASE_ZERO, CUDA_R_64F));
    matrix_.reset(raw, cusparseDestroySpMat);
  }

  void operator()(const double* x, double* y) {
    if (!x_) set_up(x, y);
    check_cusparse(cusparseDnVecSetValues(x_.get(), const_cast<double*>(x)));
    check_cusparse(cusparseDnVecSetValues(y_.get(), y));
    call(cusparseSpMV, workspace_.get());
  }

 private:
  template <class Function, class Last>
  void call(const Function& function, Last last) const {
    const double one = 1, zero = 0;
    check_cusparse(function(handle_.get(), mode_, &one, matrix_.get(), x_.get(), &zero, y_.get(), CUDA_R_64F,
                            CUSPARSE_SPMV_ALG_DEFAULT, last));
  }

  void set_up(const double* x, const double* y) {
    x_ = describe(x, x_length_);
    y_ = describe(y, y_length_);
    std::size_t bytes = 0;
    call(cusparseSpMV_bufferSize, &bytes);
    void* raw = nullptr;
    if (cudaMalloc(&raw, bytes) != cudaSuccess) detail::fail("cuSPARSE: no room for a workspace of ", bytes, " bytes");
    workspace_.reset(raw, cudaFree);
#if CUSPARSE_VERSION >= 12300
    call(cusparseSpMV_preprocess, raw);
#endif
  }

  int x_length_, y_length_;
  cusparseOperation_t mode_;
  Owner<cusparseHandle_t> handle_ = shared_handle();
  Owner<cusparseSpMatDescr_t> matrix_;
  Owner<cusparseDnVecDescr_t> x_, y_;
  std::shared_ptr<void> workspace_;
};

}  // namespace

Peer cusparse(const RawCrs& a, const Hints& /*hints*/, const Operation& operation) {
  if (operation.vectors > 1) detail::fail("it is set up for one vector");
  return {"cuSPARSE " + std::to_string(CUSPARSE_VERSION), CusparseProduct(a, operation)};
}

}  // namespace pyknos::bench
