/// What Cg, Gmres and BiCgStab have in common: the user's vectors, several right-hand sides, and systems far from 1.
#pragma once

#include <pyknos/solvers/detail/krylov/column_solve.hpp>

namespace pyknos::detail {

/// It is compiled once for all methods and preconditioners.
template <class Compressed>
class Driver {
  using Scalar = typename Compressed::value_type;
  using Vector = VectorOf<Compressed>;
  using Solve = ColumnSolve<Compressed>;

 public:
  /// `holds_floats` says that the method keeps vectors of any size in single precision.
  Driver(const char* name, const Compressed& matrix, bool holds_floats)
      : work_{{name, matrix}, Vector("pyknos::best", matrix.numRows()), largest_exponent(holds_floats) / 4} {
    work_.operators.refresh_scales();
  }

  template <class Preconditioner>
  std::vector<SolveResult> solve(Recurrence<Compressed>& method, const Vectors<const Scalar>& b,
                                 const Vectors<Scalar>& x, const Preconditioner& preconditioner,
                                 const SolveOptions& options) {
    work_.operators.use(preconditioner);
    return solve_columns({method, b, x, options});
  }

 private:
  struct Task {
    Recurrence<Compressed>& method;
    const Vectors<const Scalar>& b;
    const Vectors<Scalar>& x;
    const SolveOptions& options;
  };

  /// What a preconditioner gave for one solve must not outlive it, even if an exception ends the solve.
  struct Release {
    Operators<Compressed>& operators;
    ~Release() { operators.release(); }
  };

  static int largest_exponent(bool holds_floats) {
    return holds_floats ? std::numeric_limits<float>::max_exponent : std::numeric_limits<Real<Scalar>>::max_exponent;
  }

  std::vector<SolveResult> solve_columns(const Task& task) {
    Operators<Compressed>& operators = work_.operators;
    const Release release{operators};
    const Region region((std::string(operators.caller()) + "::solve").c_str());
    check_system(operators.caller(), operators.rows(), operators.rows(), task.b, task.x);
    if (!(task.options.tolerance >= 0) || task.options.max_iterations < 0) {
      fail(operators.caller(), ": the tolerance is ", task.options.tolerance, " and the iteration limit ",
           task.options.max_iterations, ", but neither may be negative");
    }
    operators.refresh_scales();
    b_.use_order(operators.user_rows());
    x_.use_order(operators.user_rows());
    std::vector<SolveResult> results(task.b.count);
    for (std::int64_t k = 0; k < task.b.count; ++k) results[k] = solve_column(task, k);
    return results;
  }

  SolveResult solve_column(const Task& task, std::int64_t k) {
    const ConstVectorOf<Compressed> b = b_.open(task.b, k);
    const Vector x = x_.open(task.x, k);
    const SystemScale scale = work_.operators.scales().scale_of(work_.operators.pass, plain(b));
    const int of_b = scale.b.exponent();
    const int of_x = scale.x.exponent();
    if (const int power = -(of_b + of_x) / 2;
        power != 0 && std::max(std::abs(of_b), std::abs(of_x)) > work_.safe_exponent) {
      return solve_scaled(task, k, scale, power);
    }
    Solve solve(work_, task.method, b, x, scale, task.options);
    if (scale.b.is_zero()) {
      Kokkos::deep_copy(x, 0);
    } else {
      solve.run();
    }
    x_.close(x, task.x[k]);
    return solve.result();
  }

  /// Solves for copies of b and x that are both multiplied by 2^power, which loses nothing. It puts their norms
  /// at equal distances from 1, which leaves both room to fall and to rise, whatever the scale of the matrix.
  SolveResult solve_scaled(const Task& task, std::int64_t k, const SystemScale& scale, int power) {
    auto& pass = work_.operators.pass;
    const bool guess_is_finite = pass.norm(plain(x_.open(task.x, k))).is_finite();
    const Vector x = x_.open(task.x, k, power);
    Solve solve(work_, task.method, b_.open(task.b, k, power), x, scale.times_power_of_two(power), task.options);
    solve.run(/*guess_was_finite=*/guess_is_finite);
    // What counts is the x that the user's scale can hold.
    pass(operation::Rescale{-power}, plain(x), plain(x));
    const bool fits = pass.norm(plain(x)).is_finite();
    if (fits) x_.close(x, task.x[k]);
    x_.open(task.x, k, power);
    const bool is_solved = solve.judge() <= task.options.tolerance;
    SolveResult result = solve.result();
    if (result.converged() ? !is_solved : guess_is_finite && !fits) {
      result.status = fits ? SolveStatus::stalled : SolveStatus::non_finite;
      result.cause = SolveCause::out_of_range;
    }
    return result;
  }

  SolverWorkspace<Compressed> work_;
  ContiguousColumn<Compressed> b_, x_;
};

/// The interface of each solver. Method is its Recurrence.
template <class Compressed, class Method>
class Solver {
 public:
  using Vector = VectorOf<Compressed>;            ///< A View of rank 1 in the matrix's memory space.
  using ConstVector = ConstVectorOf<Compressed>;  ///< The same for reading only.

  /// Improves x towards the solution of A x = b. If that fails, x is about as good as the best iterate.
  /// @param b The right-hand side, as a View of rank 1 with any stride.
  /// @param x The first guess, and then the solution.
  /// @param preconditioner Anything that can be called with (r, z) and sets z to an approximation of A^-1 r, such as
  /// Jacobi, GaussSeidel or Amg.
  /// @param options When to stop.
  /// @return How the solve ended. A failure to converge is reported here, with its likely cause, and not thrown.
  /// @throws Error If the vectors do not have the length of the matrix or overlap, or if the tolerance or the iteration
  /// limit is negative.
  template <class Preconditioner = NoPreconditioner>
  SolveResult solve(const InputOf<Compressed, 1>& b, const OutputOf<Compressed, 1>& x,
                    const Preconditioner& preconditioner = {}, const SolveOptions& options = {}) {
    return driver_.solve(method_, b, x, preconditioner, options).front();
  }

  /// The same for several right-hand sides, one after another.
  /// @param b,x Views of rank 2 in any layout.
  /// @param preconditioner,options As above.
  /// @return The result of each column, and their summary.
  template <class Preconditioner = NoPreconditioner>
  SolveResults solve(const InputOf<Compressed, 2>& b, const OutputOf<Compressed, 2>& x,
                     const Preconditioner& preconditioner = {}, const SolveOptions& options = {}) {
    return combine(driver_.solve(method_, b, x, preconditioner, options));
  }

 protected:
  /// The settings go to the method, after the number of rows.
  template <class... Settings>
  Solver(const char* name, const Compressed& matrix, bool holds_floats, const Settings&... settings)
      : Solver(Region((std::string(name) + "::setup").c_str()), name, matrix, holds_floats, settings...) {}

 private:
  template <class... Settings>
  Solver(const Region& /*setup*/, const char* name, const Compressed& matrix, bool holds_floats,
         const Settings&... settings)
      : driver_(name, matrix, holds_floats), method_(matrix.numRows(), settings...) {}

  Driver<Compressed> driver_;
  Method method_;
};

}  // namespace pyknos::detail
