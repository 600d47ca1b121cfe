#include "peer.hpp"

#include <Eigen/SparseCore>

namespace pyknos::bench {
namespace {

template <class Dense>
Peer eigen_with(const RawCrs& a, const Operation& operation) {
  return {[=](const double* x, double* y) {
    using Sparse = Eigen::SparseMatrix<double, Eigen::RowMajor, int>;
    const Eigen::Map<const Sparse> matrix(a.rows, a.cols, a.nnz, a.starts, a.columns, a.values);
    const Eigen::Map<const Dense> in(x, a.x_length(operation), operation.vectors);
    Eigen::Map<Dense> out(y, a.y_length(operation), operation.vectors);
    if (operation.transpose) {
      out.noalias() = matrix.transpose() * in;
    } else {
      out.noalias() = matrix * in;
    }
  }};
}

}  // namespace

Peer eigen(const RawCrs& a, const Operation& operation) {
  using ByRows = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;
  if (operation.vectors == 1) return eigen_with<Eigen::VectorXd>(a, operation);
  return operation.layout_right ? eigen_with<ByRows>(a, operation) : eigen_with<Eigen::MatrixXd>(a, operation);
}

}  // namespace pyknos::bench
