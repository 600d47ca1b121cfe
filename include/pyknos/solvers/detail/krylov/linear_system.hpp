#pragma once

#include <pyknos/matrix/detail/host/fused_product.hpp>
#include <pyknos/solvers/detail/krylov/is_hermitian.hpp>
#include <pyknos/solvers/detail/krylov/row_scales.hpp>
#include <pyknos/solvers/detail/vectors/any_order.hpp>
#include <pyknos/solvers/jacobi.hpp>

#include <numeric>

namespace pyknos {

/// Stands in the place of a preconditioner, to solve without one.
struct NoPreconditioner {};

namespace detail {

/// The matrix and the preconditioner of a solve, on vectors in one order. That is the matrix's inner order, unless the
/// preconditioner needs the user's. Nothing beyond this class depends on the type of the preconditioner.
template <class Compressed>
class Operators {
 public:
  using Vector = VectorOf<Compressed>;
  using ConstVector = ConstVectorOf<Compressed>;

  Operators(const char* caller, const Compressed& matrix) : pass(matrix.numRows()), caller_(caller), matrix_(matrix) {
    check_square(caller, matrix.numRows(), matrix.numCols());
  }

  /// Gets ready for a solve, which the preconditioner must outlive.
  template <class Preconditioner>
  void use(const Preconditioner& preconditioner) {
    release();
    user_rows_ = Access::storage(matrix_).user_rows();
    if constexpr (std::is_same_v<Preconditioner, Jacobi<Compressed>>) {
      use_diagonal(preconditioner.inverse_);
    } else if constexpr (std::is_base_of_v<TakesAnyOrder<Compressed>, Preconditioner>) {
      apply_ = static_cast<const TakesAnyOrder<Compressed>&>(preconditioner).in_order(user_rows_, rows());
    } else if constexpr (!std::is_same_v<Preconditioner, NoPreconditioner>) {
      user_rows_ = nullptr;
      apply_ = [&preconditioner](const ConstVector& r, const Vector& z) { preconditioner(r, z); };
    }
  }

  /// Brings `scales` up to date with the matrix's values and the order of the vectors.
  void refresh_scales() {
    scales_.follow(matrix_);
    scales_.use_order(user_rows_);
  }

  /// Lets go of the preconditioner.
  void release() {
    apply_ = nullptr;
    divide_.reset();
  }

  const char* caller() const { return caller_; }
  const Compressed& matrix() const { return matrix_; }
  std::int64_t rows() const { return matrix_.numRows(); }
  const RowScales<Compressed>& scales() const { return scales_; }

  /// The user's row for each element of the vectors, or null for the user's order.
  const std::uint32_t* user_rows() const { return user_rows_; }

  bool is_preconditioned() const { return divides() || may_vary(); }

  /// Whether the preconditioner is Jacobi.
  bool divides() const { return divide_.has_value(); }

  /// Whether it is another, which need not be linear, nor the same from call to call.
  bool may_vary() const { return apply_ != nullptr; }

  /// Without a preconditioner, rows of very different sizes can look singular and yet be solved.
  bool spectrum_is_trusted() const { return scales_.are_even() || is_preconditioned(); }

  /// Sets z from r by Jacobi, and returns the sum of their products.
  double divide(const Operand& r, const Operand& z) { return pass(*divide_, z, plain(inverse_diagonal_), r); }

  /// Sets z from r, if there is a preconditioner.
  void precondition(const ConstVector& r, const Vector& z) {
    if (divides()) divide(plain(r), plain(z));
    if (may_vary()) apply_(r, z);
  }

  void multiply(const ConstVector& x, const Vector& y) const {
    multiply_vector(matrix_, x, y, /*is_in_inner_order=*/user_rows_ != nullptr);
  }

  /// Sets y = A x, and returns the real part of (x, y). A CPU does both in one pass.
  Wide multiply_and_dot(const ConstVector& x, const Vector& y) {
    if constexpr (runs_on_host<Space>) {
      part_sums_.resize(fused_parts(matrix_));
      const auto dot = [&](std::int64_t part, std::int64_t begin, std::int64_t end) {
        const Operand rows_of[] = {{const_cast<Scalar*>(x.data()) + begin}, {y.data() + begin}};
        part_sums_[part] = pass_block<OnHost<Scalar>>(operation::Dot(), rows_of, 0, static_cast<int>(end - begin));
      };
      multiply_then(matrix_, x.data(), y.data(), /*is_in_inner_order=*/user_rows_ != nullptr, dot);
      return pass.dot_from(std::accumulate(part_sums_.begin(), part_sums_.end(), 0.0), plain(x), plain(y));
    } else {
      multiply(x, y);
      return pass.dot(plain(x), plain(y));
    }
  }

  /// Sets r = b - A x by way of `product`, which may be r itself, and returns its norm.
  Wide residual(const Operand& r, const Operand& b, const ConstVector& x, const Vector& product) {
    multiply(x, product);
    return pass.dot_from(pass(operation::Subtract(), r, b, plain(product)), r, r).sqrt();
  }

  VectorPasses<Compressed> pass;

 private:
  using Scalar = typename Compressed::value_type;
  using Space = typename Compressed::execution_space;

  void use_diagonal(const InverseDiagonal<Compressed>& inverse) {
    if (inverse.values.size() != static_cast<std::size_t>(rows()))
      fail(caller_, ": the matrix has ", rows(), " rows, but its preconditioner has ", inverse.values.size());
    ordering_.use_order(user_rows_);
    inverse_diagonal_ = ordering_.open(inverse.values);
    divide_ = operation::Precondition{inverse.boost};
  }

  const char* caller_;
  Compressed matrix_;
  RowScales<Compressed> scales_;
  const std::uint32_t* user_rows_ = nullptr;
  typename TakesAnyOrder<Compressed>::Apply apply_;
  std::optional<operation::Precondition> divide_;
  ContiguousColumn<Compressed> ordering_;
  ConstVector inverse_diagonal_;  ///< That of a Jacobi, in the order of the vectors.
  std::vector<double> part_sums_;
};

}  // namespace detail
}  // namespace pyknos
