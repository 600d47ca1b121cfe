#pragma once

#include <pyknos/solvers/detail/smoother.hpp>

namespace pyknos {

/// Gauss-Seidel sweeps on a compressed matrix. As a preconditioner it is one symmetric sweep from zero.
/// It keeps the values that the matrix had when it was made, and takes no more than one call at a time.
template <class Compressed>
class GaussSeidel {
 public:
  using Vector = detail::VectorOf<Compressed>;
  using ConstVector = detail::ConstVectorOf<Compressed>;

  /// Throws Error if the matrix is not square, or a diagonal entry is missing or zero.
  explicit GaussSeidel(const Compressed& matrix, SweepOrder order = SweepOrder::automatic)
      : smoother_(square(matrix), order) {}

  /// Each improves x towards the solution of A x = b.
  void forward(const ConstVector& b, const Vector& x) const { smoother_.sweep(b, x, false); }
  void backward(const ConstVector& b, const Vector& x) const { smoother_.sweep(b, x, true); }
  void symmetric(const ConstVector& b, const Vector& x) const {
    forward(b, x);
    backward(b, x);
  }

  void operator()(const ConstVector& r, const Vector& z) const {
    smoother_.check(r, z);
    Kokkos::deep_copy(z, 0);
    symmetric(r, z);
  }

 private:
  static const Compressed& square(const Compressed& matrix) {
    detail::check_square("pyknos::GaussSeidel", matrix.numRows(), matrix.numCols());
    return matrix;
  }

  detail::Smoother<Compressed> smoother_;
};

}  // namespace pyknos
