/// What Cg, Gmres and BiCgStab have in common: the user's vectors, several right-hand sides, and systems far from 1.
#pragma once

#include <pyknos/solvers/detail/krylov/recurrence.hpp>

namespace pyknos::detail {

/// The interface of each Krylov solver, which is compiled once for all methods. Copies share their workspace.
template <class Compressed>
class Solver {
 public:
  using Vector = VectorOf<Compressed>;            ///< A View of rank 1 in the matrix's memory space.
  using ConstVector = ConstVectorOf<Compressed>;  ///< A View of that kind for reading only.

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
    method_->system.use(preconditioner);
    return solve_columns(b, x, options).front();
  }

  /// Solves for several right-hand sides, one after another.
  /// @param b,x Views of rank 2 in any layout.
  /// @param preconditioner,options As for one right-hand side.
  /// @return The result of each column, and their summary.
  template <class Preconditioner = NoPreconditioner>
  SolveResults solve(const InputOf<Compressed, 2>& b, const OutputOf<Compressed, 2>& x,
                     const Preconditioner& preconditioner = {}, const SolveOptions& options = {}) {
    method_->system.use(preconditioner);
    return combine(solve_columns(b, x, options));
  }

 protected:
  /// Allocates the workspace. Method is a Recurrence, whose constructor takes these arguments.
  template <class Method, class... Arguments>
  void set_up(const char* name, const Arguments&... arguments) {
    const Region region((std::string(name) + "::setup").c_str());
    method_ = std::make_shared<Method>(name, arguments...);
  }

 private:
  using Scalar = typename Compressed::value_type;

  std::vector<SolveResult> solve_columns(const Vectors<const Scalar>& b, const Vectors<Scalar>& x,
                                         const SolveOptions& options) {
    LinearSystem<Compressed>& system = method_->system;
    // What a preconditioner gave for one solve must not outlive it, even if an exception ends the solve.
    const auto release = [](LinearSystem<Compressed>* used) { used->release(); };
    const std::unique_ptr<LinearSystem<Compressed>, decltype(release)> guard(&system, release);
    const Region region((std::string(system.caller()) + "::solve").c_str());
    check_system(system.caller(), system.rows(), system.rows(), b, x);
    if (!(options.tolerance >= 0) || options.max_iterations < 0) {
      fail(system.caller(), ": the tolerance is ", options.tolerance, " and the iteration limit ",
           options.max_iterations, ", but neither may be negative");
    }
    system.refresh_scales();
    b_.use_order(system.user_rows());
    x_.use_order(system.user_rows());
    std::vector<SolveResult> results(b.count);
    for (std::int64_t k = 0; k < b.count; ++k) results[k] = solve_column(b, x, k, options);
    return results;
  }

  SolveResult solve_column(const Vectors<const Scalar>& all_b, const Vectors<Scalar>& all_x, std::int64_t k,
                           const SolveOptions& options) {
    auto& engine = method_->system.engine;
    const ConstVector b = b_.open(all_b, k);
    const Vector guess = x_.open(all_x, k);
    const SystemScale scale = method_->system.scales().scale_of(engine, b);
    const int of_b = scale.b.exponent(), of_x = scale.x.exponent(), power = -(of_b + of_x) / 2;
    if (power == 0 || method_->power_if_needed(std::max(std::abs(of_b), std::abs(of_x))) == 0) {
      method_->solve(b, guess, scale, options, /*guess_was_finite=*/false);
      x_.close(guess, all_x[k]);
      return method_->result();
    }

    // A system far from 1 is solved for copies of b and x that are both multiplied by 2^power, which loses nothing.
    // Their norms are then at equal distances from 1, so both can fall and rise, whatever the scale of the matrix.
    const bool guess_is_finite = engine.norm(guess).is_finite();
    const Vector x = x_.open(all_x, k, power);
    method_->solve(b_.open(all_b, k, power), x, scale.times_power_of_two(power), options, guess_is_finite);
    // What counts is the x that the user's scale can hold.
    engine.run(operation::Scale{-power}, x, x);
    const bool fits = engine.norm(x).is_finite();
    if (fits) x_.close(x, all_x[k]);
    x_.open(all_x, k, power);
    const bool is_solved = method_->recompute_error() <= options.tolerance;
    SolveResult result = method_->result();
    if (result.converged() ? !is_solved : guess_is_finite && !fits) {
      result.status = fits ? SolveStatus::stalled : SolveStatus::non_finite;
      result.cause = SolveCause::out_of_range;
    }
    return result;
  }

  std::shared_ptr<Recurrence<Compressed>> method_;
  ContiguousColumn<Compressed> b_, x_;
};

}  // namespace pyknos::detail
