#pragma once

#include <pyknos/solvers/detail/smoother.hpp>

namespace pyknos {

/// Gauss-Seidel sweeps on a compressed matrix. As a preconditioner it is one symmetric sweep from zero.
/// It keeps the values that the matrix had when it was made, and takes no more than one call at a time.
template <class Compressed>
class GaussSeidel : public detail::TakesAnyOrder<Compressed> {
 public:
  using Vector = detail::VectorOf<Compressed>;
  using ConstVector = detail::ConstVectorOf<Compressed>;

  /// Throws Error if the matrix is not square, or a diagonal entry is missing or zero.
  explicit GaussSeidel(const Compressed& matrix, SweepOrder order = SweepOrder::automatic)
      : smoother_(square(matrix), order), rows_(matrix.numRows()) {}

  /// Each improves x towards the solution of A x = b. Both are Views of rank 1 or 2 in any layout.
  void forward(const detail::InputOf<Compressed>& b, const detail::OutputOf<Compressed>& x) const {
    sweep(b, x, {Direction::forward});
  }
  void backward(const detail::InputOf<Compressed>& b, const detail::OutputOf<Compressed>& x) const {
    sweep(b, x, {Direction::backward});
  }
  void symmetric(const detail::InputOf<Compressed>& b, const detail::OutputOf<Compressed>& x) const {
    sweep(b, x, {Direction::forward, Direction::backward});
  }

  void operator()(const detail::InputOf<Compressed>& r, const detail::OutputOf<Compressed>& z) const {
    columns_(caller, rows_, r, z, [&](const ConstVector& b, const Vector& x) { smoother_.precondition(b, x); });
  }

 private:
  static constexpr const char* caller = "pyknos::GaussSeidel";
  enum class Direction { forward, backward };

  typename detail::TakesAnyOrder<Compressed>::Apply in_order(const std::uint32_t* user_rows,
                                                             std::int64_t rows) const override {
    if (rows != rows_)
      detail::fail(caller, ": the matrix is ", rows_, " x ", rows_, ", but the vectors have ", rows, " elements");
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
