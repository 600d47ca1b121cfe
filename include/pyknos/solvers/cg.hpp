#pragma once

#include <pyknos/solvers/cg_options.hpp>
#include <pyknos/solvers/detail/cg_solve.hpp>
#include <pyknos/solvers/jacobi.hpp>

namespace pyknos {

/// Preconditioned conjugate gradients for a Hermitian matrix in any format that is positive or negative definite. The
/// workspace is allocated once, and serves one solve at a time.
template <class Compressed>
class Cg {
 public:
  using Vector = detail::VectorOf<Compressed>;
  using ConstVector = detail::ConstVectorOf<Compressed>;

  /// Throws Error if the matrix is not square.
  explicit Cg(const Compressed& matrix, const VectorStorage& storage = {}) : work_(workspace(matrix, storage)) {}

  /// Improves x towards the solution of A x = b, which are Views of rank 1 with any stride. A preconditioner is
  /// anything that can be called with (r, z) and sets z to an approximation of A^-1 r, such as Jacobi, GaussSeidel or
  /// Multigrid. If the solve fails, x is about as good as the best iterate, and the result names the likely cause.
  template <class Preconditioner = NoPreconditioner>
  CgResult solve(const detail::InputOf<Compressed, 1>& b, const detail::OutputOf<Compressed, 1>& x,
                 const Preconditioner& preconditioner = {}, const CgOptions& options = {}) {
    return solve_columns(b, x, prepared(preconditioner), options).front();
  }

  /// The same for each column of two Views of rank 2 in any layout, one after another.
  template <class Preconditioner = NoPreconditioner>
  CgResults solve(const detail::InputOf<Compressed, 2>& b, const detail::OutputOf<Compressed, 2>& x,
                  const Preconditioner& preconditioner = {}, const CgOptions& options = {}) {
    return detail::combine(solve_columns(b, x, prepared(preconditioner), options));
  }

 private:
  using Scalar = typename Compressed::value_type;
  using Solve = detail::CgSolve<Compressed>;
  using Precondition = typename Solve::Precondition;

  static detail::CgWorkspace<Compressed> workspace(const Compressed& matrix, const VectorStorage& storage) {
    const detail::Region region("pyknos::Cg::setup");
    detail::check_square("pyknos::Cg", matrix.numRows(), matrix.numCols());
    bool holds_floats = std::is_same_v<detail::Real<Scalar>, float>;
    for (const ValueCoding coding : {storage.b, storage.x, storage.r, storage.z, storage.d, storage.ad})
      holds_floats = holds_floats || coding == ValueCoding::single;
    const int largest =
        holds_floats ? std::numeric_limits<float>::max_exponent : std::numeric_limits<double>::max_exponent;
    detail::CgWorkspace<Compressed> work{
        matrix, {matrix, storage}, Vector("pyknos::cg", matrix.numRows()), largest / 4};
    work.rows.follow(matrix);
    return work;
  }

  /// Puts all vectors of the coming solve in the order that suits its preconditioner.
  template <class Preconditioner>
  Precondition prepared(const Preconditioner& preconditioner) {
    const std::uint32_t* user_rows = work_.recurrence.prepare(preconditioner);
    b_.use_order(user_rows);
    x_.use_order(user_rows);
    work_.rows.follow(work_.matrix);
    work_.rows.use_order(user_rows);
    return [this, &preconditioner] { return work_.recurrence.precondition(preconditioner); };
  }

  std::vector<CgResult> solve_columns(const detail::Vectors<const Scalar>& b, const detail::Vectors<Scalar>& x,
                                      const Precondition& precondition, const CgOptions& options) {
    const detail::Region region("pyknos::Cg::solve");
    detail::check_system("pyknos::Cg", work_.matrix.numRows(), work_.matrix.numCols(), b, x);
    if (!(options.tolerance >= 0) || options.max_iterations < 0) {
      detail::fail("pyknos::Cg: the tolerance is ", options.tolerance, " and the iteration limit ",
                   options.max_iterations, ", but neither may be negative");
    }
    std::vector<CgResult> results(b.count);
    for (std::int64_t k = 0; k < b.count; ++k) results[k] = solve_column(b, x, k, precondition, options);
    return results;
  }

  CgResult solve_column(const detail::Vectors<const Scalar>& all_b, const detail::Vectors<Scalar>& all_x,
                        std::int64_t k, const Precondition& precondition, const CgOptions& options) {
    const ConstVector b = b_.open(all_b, k);
    const Vector x = x_.open(all_x, k);
    const detail::SystemScale scale = work_.rows.scale_of(work_.recurrence.pass, detail::plain(b));
    const int of_b = scale.b.exponent();
    const int of_x = scale.x.exponent();
    if (const int power = -(of_b + of_x) / 2;
        power != 0 && std::max(std::abs(of_b), std::abs(of_x)) > work_.safe_exponent) {
      return solve_scaled(all_b, all_x, k, scale, power, precondition, options);
    }
    Solve solve(work_, b, x, scale, options);
    if (scale.b.is_zero()) {
      Kokkos::deep_copy(x, 0);
    } else {
      solve.run(precondition);
    }
    x_.close(x, all_x[k]);
    return solve.result();
  }

  /// Solves for copies of b and x that are both multiplied by 2^power, which loses nothing. It puts their norms
  /// at equal distances from 1, which leaves both room to fall and to rise, whatever the scale of the matrix.
  CgResult solve_scaled(const detail::Vectors<const Scalar>& all_b, const detail::Vectors<Scalar>& all_x,
                        std::int64_t k, const detail::SystemScale& scale, int power, const Precondition& precondition,
                        const CgOptions& options) {
    auto& pass = work_.recurrence.pass;
    const bool guess_is_finite = pass.norm(detail::plain(x_.open(all_x, k))).is_finite();
    const Vector x = x_.open(all_x, k, power);
    Solve solve(work_, b_.open(all_b, k, power), x, scale.times_power_of_two(power), options);
    solve.run(precondition, /*guess_was_finite=*/guess_is_finite);
    // What counts is the x that the user's scale can hold.
    pass(detail::operation::Rescale{-power}, detail::plain(x), detail::plain(x));
    const bool fits = pass.norm(detail::plain(x)).is_finite();
    if (fits) x_.close(x, all_x[k]);
    x_.open(all_x, k, power);
    const bool is_solved = solve.judge() <= options.tolerance;
    CgResult result = solve.result();
    if (result.converged() ? !is_solved : guess_is_finite && !fits) {
      result.status = fits ? SolveStatus::stalled : SolveStatus::non_finite;
      result.cause = SolveCause::out_of_range;
    }
    return result;
  }

  detail::CgWorkspace<Compressed> work_;
  detail::ContiguousColumn<Compressed> b_, x_;
};

/// |b - A x| / |b|, at any scale, for Views of rank 1 in any layout. For Views of rank 2 it is the largest of any
/// column. With the exact matrix it gives the true residual of a solve that used a lossy one.
template <class Compressed>
double relative_residual(const Compressed& matrix, const detail::InputOf<Compressed>& b,
                         const detail::InputOf<Compressed>& x) {
  using detail::plain;
  detail::check_extents("pyknos::relative_residual", matrix.numRows(), matrix.numCols(), b, x);
  detail::VectorPasses<Compressed> over_rows(b.length), over_cols(x.length);
  detail::ContiguousColumn<Compressed> b_column, x_column;
  const detail::VectorOf<Compressed> r("pyknos::residual", b.length);
  double largest = 0;
  for (std::int64_t k = 0; k < b.count && !std::isnan(largest); ++k) {
    const detail::Wide b_norm = over_rows.norm(plain(b_column.open(b, k)));
    const detail::Wide x_norm = over_cols.norm(plain(x_column.open(x, k)));
    const int power = -(b_norm.exponent() + x_norm.exponent()) / 2;  // As in a solve.
    pyknos::spmv("N", 1, matrix, x_column.open(x, k, power), 0, r);
    over_rows(detail::operation::Subtract(), plain(r), plain(b_column.open(b, k, power)), plain(r));
    const detail::Wide r_norm = over_rows.norm(plain(r));
    const double residual = r_norm.is_zero() ? 0 : ratio(r_norm, b_norm.times_power_of_two(power));
    if (!(residual <= largest)) largest = residual;
  }
  return largest;
}

}  // namespace pyknos
