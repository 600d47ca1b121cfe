#pragma once

#include <pyknos/solvers/detail/relaxation/gauss_seidel.hpp>

namespace pyknos {

/// Gauss-Seidel sweeps on a compressed matrix. As a preconditioner it is one symmetric sweep from zero.
/// It keeps the values that the matrix had when it was made, and takes no more than one call at a time.
template <class Compressed>
class GaussSeidel : public detail::TakesAnyOrder<Compressed> {
 public:
  using Vector = detail::VectorOf<Compressed>;            ///< A View of rank 1 in the matrix's memory space.
  using ConstVector = detail::ConstVectorOf<Compressed>;  ///< A View like Vector, for reading only.

  /// Gets the sweeps ready.
  /// @param matrix The matrix.
  /// @param order The order in which the rows are visited.
  /// @throws Error If the matrix is not square, if a diagonal entry is missing, zero or subnormal, or if the order
  /// needs a CPU and the matrix is on a GPU.
  explicit GaussSeidel(const Compressed& matrix, SweepOrder order = SweepOrder::automatic)
      : smoother_(square(matrix), order), rows_(matrix.numRows()) {}

  /// Sweeps from the first row to the last.
  /// @param b,x Views of rank 1 or 2 in any layout. x is improved towards the solution of A x = b.
  /// @throws Error If the vectors do not have the length of the matrix, or overlap.
  void forward(const detail::InputOf<Compressed>& b, const detail::OutputOf<Compressed>& x) const {
    sweep(b, x, {Direction::forward});
  }

  /// Sweeps from the last row to the first.
  /// @param b,x Views of rank 1 or 2 in any layout. x is improved towards the solution of A x = b.
  /// @throws Error If the vectors do not have the length of the matrix, or overlap.
  void backward(const detail::InputOf<Compressed>& b, const detail::OutputOf<Compressed>& x) const {
    sweep(b, x, {Direction::backward});
  }

  /// Sweeps forward and then backward.
  /// @param b,x Views of rank 1 or 2 in any layout. x is improved towards the solution of A x = b.
  /// @throws Error If the vectors do not have the length of the matrix, or overlap.
  void symmetric(const detail::InputOf<Compressed>& b, const detail::OutputOf<Compressed>& x) const {
    sweep(b, x, {Direction::forward, Direction::backward});
  }

  /// Applies the preconditioner.
  /// @param r A View of rank 1 or 2 in any layout.
  /// @param z One of the same extents, which is set to an approximation of A^-1 r.
  /// @throws Error If the vectors do not have the length of the matrix, or overlap.
  void operator()(const detail::InputOf<Compressed>& r, const detail::OutputOf<Compressed>& z) const {
    columns_(caller, rows_, r, z, [&](const ConstVector& b, const Vector& x) { smoother_.precondition(b, x); });
  }

 private:
  static constexpr const char* caller = "pyknos::GaussSeidel";
  enum class Direction { forward, backward };

  typename detail::TakesAnyOrder<Compressed>::Apply in_order(const std::uint32_t* user_rows,
                                                             std::int64_t rows) const override {
    detail::check_length(caller, rows_, rows);
    return smoother_.in_order(user_rows);
  }

  void sweep(const detail::InputOf<Compressed>& all_b, const detail::OutputOf<Compressed>& all_x,
             std::initializer_list<Direction> directions) const {
    columns_(caller, rows_, all_b, all_x, [&](const ConstVector& b, const Vector& x) {
      for (const Direction direction : directions) smoother_.sweep(b, x, direction == Direction::backward);
    });
  }

  static const Compressed& square(const Compressed& matrix) {
    detail::check_square(caller, matrix.numRows(), matrix.numCols());
    return matrix;
  }

  detail::Smoother<Compressed> smoother_;
  std::int64_t rows_;
  detail::ColumnByColumn<Compressed> columns_;
};

}  // namespace pyknos
