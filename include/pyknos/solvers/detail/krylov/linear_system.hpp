#pragma once

#include <pyknos/matrix/detail/host/fused_product.hpp>
#include <pyknos/solvers/detail/krylov/row_scales.hpp>
#include <pyknos/solvers/detail/vectors/any_order.hpp>
#include <pyknos/solvers/jacobi.hpp>

namespace pyknos {

/// Stands in the place of a preconditioner, to solve without one.
struct NoPreconditioner {};

namespace detail {

/// The matrix and the preconditioner of a solve, on vectors in one order. The order is the matrix's inner one, unless
/// the preconditioner needs the user's. Nothing beyond this class depends on the type of the preconditioner.
template <class Compressed>
class LinearSystem {
  using Space = typename Compressed::execution_space;

 public:
  using Vector = VectorOf<Compressed>;
  using ConstVector = ConstVectorOf<Compressed>;

  LinearSystem(const char* caller, const Compressed& matrix)
      : engine(matrix.numRows()), caller_(caller), matrix_(matrix) {
    check_square(caller, matrix.numRows(), matrix.numCols());
    refresh_scales();
  }

  /// Gets ready for a solve, which the preconditioner must outlive.
  template <class Preconditioner>
  void use(const Preconditioner& preconditioner) {
    release();
    user_rows_ = Access::storage(matrix_).user_rows();
    if constexpr (std::is_same_v<Preconditioner, Jacobi<Compressed>>) {
      const InverseDiagonal<Compressed>& inverse = preconditioner.inverse_;
      if (inverse.values.size() != static_cast<std::size_t>(rows()))
        fail(caller_, ": the matrix has ", rows(), " rows, but its preconditioner has ", inverse.values.size());
      ordering_.use_order(user_rows_);
      inverse_diagonal_ = ordering_.open(inverse.values);
      jacobi_ = operation::ApplyJacobi{inverse.boost};
    } else if constexpr (std::is_base_of_v<TakesAnyOrder<Compressed>, Preconditioner>) {
      apply_ = static_cast<const TakesAnyOrder<Compressed>&>(preconditioner).in_order(user_rows_, rows());
    } else if constexpr (!std::is_same_v<Preconditioner, NoPreconditioner>) {
      user_rows_ = nullptr;
      apply_ = [&preconditioner](const ConstVector& r, const Vector& z) { preconditioner(r, z); };
    }
  }

  /// Brings `scales` up to date with the matrix's values and the order of the vectors.
  void refresh_scales() { scales_.refresh(matrix_, user_rows_); }

  /// Lets go of the preconditioner.
  void release() {
    apply_ = nullptr;
    jacobi_.reset();
  }

  const char* caller() const { return caller_; }
  const Compressed& matrix() const { return matrix_; }
  std::int64_t rows() const { return matrix_.numRows(); }
  const RowScales<Compressed>& scales() const { return scales_; }

  /// The user's row for each element of the vectors, or null for the user's order.
  const std::uint32_t* user_rows() const { return user_rows_; }

  bool is_preconditioned() const { return has_jacobi() || preconditioner_may_vary(); }
  bool has_jacobi() const { return jacobi_.has_value(); }

  /// A preconditioner other than Jacobi need not be linear, nor the same from call to call.
  bool preconditioner_may_vary() const { return apply_ != nullptr; }

  /// Without a preconditioner, rows of very different sizes can look singular and yet be solved.
  bool spectrum_is_trusted() const { return scales_.are_uniform() || is_preconditioned(); }

  /// Sets z from r by Jacobi, and returns the sum of their products.
  double apply_jacobi(const Operand& r, const Operand& z) { return engine.run(*jacobi_, z, inverse_diagonal_, r); }

  /// Sets z from r, if there is a preconditioner.
  void precondition(const ConstVector& r, const Vector& z) {
    if (has_jacobi()) apply_jacobi(r, z);
    if (preconditioner_may_vary()) apply_(r, z);
  }

  void multiply(const ConstVector& x, const Vector& y) const {
    mapped_spmv<MappingFor<Space>>(Space(), "N", 1, matrix_, x, 0, y, /*is_in_inner_order=*/user_rows_ != nullptr);
  }

  /// Sets y = A x, and returns the real part of (x, y). A CPU does both in one pass.
  ExtendedDouble multiply_and_dot(const ConstVector& x, const Vector& y) {
    if constexpr (runs_on_host<Space>) {
      return engine.fused_dot(x, y, fused_parts(matrix_), [&](const auto& dot_part) {
        multiply_then(matrix_, x.data(), y.data(), /*is_in_inner_order=*/user_rows_ != nullptr, dot_part);
      });
    } else {
      multiply(x, y);
      return engine.dot(x, y);
    }
  }

  /// Sets r = b - A x by way of `product`, which may be r itself, and returns its norm.
  ExtendedDouble residual(const Operand& r, const Operand& b, const ConstVector& x, const Vector& product) {
    multiply(x, product);
    return engine.finish_dot(engine.run(operation::Residual(), r, b, product), r, r).sqrt();
  }

  VectorEngine<Compressed> engine;

 private:
  const char* caller_;
  Compressed matrix_;
  RowScales<Compressed> scales_;
  const std::uint32_t* user_rows_ = nullptr;
  typename TakesAnyOrder<Compressed>::Apply apply_;
  std::optional<operation::ApplyJacobi> jacobi_;
  ContiguousColumn<Compressed> ordering_;
  ConstVector inverse_diagonal_;  ///< Of a Jacobi, in the order of the vectors.
};

}  // namespace detail
}  // namespace pyknos
