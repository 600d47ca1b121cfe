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
      : smoother_(square(matrix), order), rows_(matrix.numRows()) {}

  /// Each improves x towards the solution of A x = b. Both are Views of rank 1 or 2 in any layout.
  void forward(const detail::InputOf<Compressed>& b, const detail::OutputOf<Compressed>& x) const {
    sweep(b, x, Start::from_x, {Direction::forward});
  }
  void backward(const detail::InputOf<Compressed>& b, const detail::OutputOf<Compressed>& x) const {
    sweep(b, x, Start::from_x, {Direction::backward});
  }
  void symmetric(const detail::InputOf<Compressed>& b, const detail::OutputOf<Compressed>& x) const {
    sweep(b, x, Start::from_x, {Direction::forward, Direction::backward});
  }

  void operator()(const detail::InputOf<Compressed>& r, const detail::OutputOf<Compressed>& z) const {
    sweep(r, z, Start::from_zero, {Direction::forward, Direction::backward});
  }

 private:
  enum class Start { from_x, from_zero };
  enum class Direction { forward, backward };

  void sweep(const detail::InputOf<Compressed>& all_b, const detail::OutputOf<Compressed>& all_x, Start start,
             std::initializer_list<Direction> directions) const {
    columns_("pyknos::GaussSeidel", rows_, all_b, all_x, [&](const ConstVector& b, const Vector& x) {
      if (start == Start::from_zero) Kokkos::deep_copy(x, 0);
      for (const Direction direction : directions) smoother_.sweep(b, x, direction == Direction::backward);
    });
  }

  static const Compressed& square(const Compressed& matrix) {
    detail::check_square("pyknos::GaussSeidel", matrix.numRows(), matrix.numCols());
    return matrix;
  }

  detail::Smoother<Compressed> smoother_;
  std::int64_t rows_;
  detail::ColumnByColumn<Compressed> columns_;
};

}  // namespace pyknos
