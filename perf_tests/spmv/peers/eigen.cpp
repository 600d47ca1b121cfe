#include "peer.hpp"

#include <Eigen/SparseCore>

namespace pyknos::bench {
namespace {

template <class Dense>
Peer eigen_with(const RawCrs& a, const Operation& operation) {
  using Scalar = typename Dense::Scalar;
  const std::string version =
      "Eigen " + std::to_string(EIGEN_WORLD_VERSION) + '.' + std::to_string(EIGEN_MAJOR_VERSION);
  return {version, [=](const double* x, double* y) {
            using Sparse = Eigen::SparseMatrix<Scalar, Eigen::RowMajor, int>;
            const Eigen::Map<const Sparse> matrix(a.rows, a.cols, a.nnz, a.starts, a.columns,
                                                  reinterpret_cast<const Scalar*>(a.values));
            const Eigen::Map<const Dense> in(reinterpret_cast<const Scalar*>(x), a.x_length(operation),
                                             operation.vectors);
            Eigen::Map<Dense> out(reinterpret_cast<Scalar*>(y), a.y_length(operation), operation.vectors);
            if (operation.transpose) {
              out.noalias() = matrix.transpose() * in;
            } else {
              out.noalias() = matrix * in;
            }
          }};
}

}  // namespace

Peer eigen(const RawCrs& a, const Hints& /*hints*/, const Operation& operation) {
  using ByRows = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;
  if (a.is_complex) return eigen_with<Eigen::VectorXcd>(a, operation);
  if (operation.vectors == 1) return eigen_with<Eigen::VectorXd>(a, operation);
  return operation.layout_right ? eigen_with<ByRows>(a, operation) : eigen_with<Eigen::MatrixXd>(a, operation);
}

}  // namespace pyknos::bench
