#pragma once

#include <pyknos/solvers/diagonal.hpp>

namespace pyknos {

template <class Compressed>
class Cg;

/// The preconditioner that divides by the diagonal.
template <class Compressed>
class Jacobi {
 public:
  using Vector = detail::VectorOf<Compressed>;
  using ConstVector = detail::ConstVectorOf<Compressed>;

  /// Throws Error if the matrix is not square, or a diagonal entry is missing or zero.
  explicit Jacobi(const Compressed& matrix) {
    const detail::Region region("pyknos::Jacobi::setup");
    detail::check_square("pyknos::Jacobi", matrix.numRows(), matrix.numCols());
    inverse_ = detail::inverse_diagonal(matrix, "pyknos::Jacobi");
  }

  void operator()(const ConstVector& r, const Vector& z) const {
    detail::check_system("pyknos::Jacobi", inverse_.size(), inverse_.size(), r, z);
    const ConstVector inverse = inverse_;
    Kokkos::parallel_for(
        "pyknos::jacobi", detail::over<Compressed>(z.size()),
        KOKKOS_LAMBDA(std::int64_t i) { z(i) = inverse(i) * r(i); });
  }

 private:
  friend class Cg<Compressed>;  // It divides in the same pass as its next product.

  Vector inverse_;
};

}  // namespace pyknos
