/// One solve by conjugate gradients: when it ends, which iterate it returns, and what it reports.
#pragma once

#include <pyknos/solvers/detail/cg_recurrence.hpp>
#include <pyknos/solvers/detail/hermitian_probe.hpp>
#include <pyknos/solvers/detail/row_scales.hpp>
#include <pyknos/solvers/detail/spectrum_watch.hpp>

namespace pyknos::detail {

/// What a solver keeps from solve to solve.
template <class Compressed>
struct CgWorkspace {
  Compressed matrix;
  CgRecurrence<Compressed> recurrence;
  VectorOf<Compressed> best;  ///< The iterate to return if the solve fails.
  int safe_exponent;          ///< Vectors need no scaling while their norms are within this power of two of 1.
  RowScales<Compressed> rows{};
};

/// A system whose b and x have stride 1, and sizes that the scalar type holds with room to spare.
template <class Compressed>
class CgSolve {
 public:
  using Vector = VectorOf<Compressed>;
  using ConstVector = ConstVectorOf<Compressed>;

  /// Sets z from r, and returns (r, z).
  using Precondition = std::function<Wide()>;

  CgSolve(CgWorkspace<Compressed>& workspace, const ConstVector& b, const Vector& x, const SystemScale& scale,
          const CgOptions& options)
      : work_(workspace), cg_(workspace.recurrence), b_(b), x_(x), scale_(scale), options_(options) {}

  const CgResult& result() const { return result_; }

  /// Computes the residuals of x anew, and returns the larger.
  double judge() {
    const Residuals residuals = true_residuals(x_);
    result_.relative_residual = residuals.relative;
    result_.weighted_residual = residuals.weighted;
    return residuals.error;
  }

  /// `guess_was_finite` says that x is a scaled copy of a finite guess, which may have overflowed.
  void run(const Precondition& precondition, bool guess_was_finite = false) {
    double error = judge();
    // From a guess this much worse than zero, rounding would hide the solution.
    if (options_.max_iterations > 0 && (std::isfinite(error) ? error > 1 / epsilon : guess_was_finite)) {
      Kokkos::deep_copy(x_, 0);
      error = judge();
    }
    result_.recurrence_residual = result_.relative_residual;
    if (!std::isfinite(error)) return end({SolveStatus::non_finite, SolveCause::non_finite});

    // The recurrence drifts from the truth, so CG starts anew from the true residual for as long as that halves it.
    std::optional<Failure> failure;
    while (error > options_.tolerance && !failure) {
      if (!watch_.is_singular()) remember(plain(x_), error);
      failure = iterate(precondition);
      cg_.finish(x_);
      const double before = std::exchange(error, judge());
      if (!failure && !std::isfinite(error)) failure = {SolveStatus::non_finite, SolveCause::non_finite};
      if (!failure && error > before / 2) failure = {SolveStatus::stalled, SolveCause::rounding};
    }
    if (!failure || error <= options_.tolerance) return;
    failure->cause = likely_cause(*failure);
    if (!(return_the_best(error, failure->cause) <= options_.tolerance)) end(*failure);
  }

 private:
  static constexpr double epsilon = std::numeric_limits<Real<typename Compressed::value_type>>::epsilon();
  static constexpr double near_underflow = epsilon < 1e-10 ? 1e-160 : 1e-28;  ///< For a residual that starts near 1.

  struct Failure {
    SolveStatus status;
    SolveCause cause;
  };

  struct Residuals {
    double relative, weighted;
    double error;  ///< What must be within the tolerance.
  };

  void end(Failure failure) {
    result_.status = failure.status;
    result_.cause = failure.cause;
  }

  /// Those of the recurrence's r, whose norm is known.
  Residuals residuals_of_r(Wide norm) {
    const double relative = ratio(norm, scale_.b);
    if (!scale_.is_swamped) return {relative, 0, relative};
    const double weighted = ratio(work_.rows.weighted_norm(cg_.pass, cg_.r()), scale_.x);
    return {relative, weighted, std::max(relative, weighted)};
  }

  Residuals true_residuals(const Vector& x) {
    Residuals residuals = residuals_of_r(cg_.residual(plain(b_), x));
    // Rounding x to its type leaves a weighted residual of this size, so no tolerance can ask for less.
    if (scale_.is_swamped && residuals.weighted <= 16 * epsilon * ratio(cg_.pass.norm(plain(x)), scale_.x)) {
      residuals.error = residuals.relative;
    }
    return residuals;
  }

  void remember(const Operand& x, double error) {
    cg_.pass(operation::Copy(), plain(work_.best), x);
    best_error_ = error;
    best_iteration_ = result_.iterations;
  }

  /// Goes on from r until the recurrence converges, or returns what ended it.
  std::optional<Failure> iterate(const Precondition& precondition) {
    const Operand x = cg_.start(b_, x_);
    double error = best_error_;
    const auto failure_of = [&](SolveCause cause) -> Failure {
      // A recurrence that has fallen this far is noise, through no fault of the matrix.
      if (error < epsilon * epsilon) return {SolveStatus::stalled, SolveCause::rounding};
      return {cause == SolveCause::non_finite ? SolveStatus::non_finite : SolveStatus::breakdown, cause};
    };
    for (Wide last_rz; result_.iterations < options_.max_iterations;) {
      const Wide rz = in_range(precondition());
      const double beta = last_rz.is_zero() ? 0 : ratio(rz, last_rz);
      last_rz = rz;
      if (const SolveCause cause = watch_.see_residual(rz, beta); cause != SolveCause::none) return failure_of(cause);
      const Wide dad = cg_.turn(beta);
      if (const SolveCause cause = watch_.see_direction(dad); cause != SolveCause::none)
        return failure_of(cg_.is_null_direction() ? SolveCause::singular : cause);
      if (watch_.is_singular() && spectrum_is_trusted()) return failure_of(SolveCause::singular);

      const Residuals residuals = residuals_of_r(cg_.step(x, ratio(rz, dad)));
      error = residuals.error;
      result_.recurrence_residual = residuals.relative;
      ++result_.iterations;
      if (options_.progress) options_.progress(result_.iterations, residuals.relative);
      // After a null direction the recurrence may fall again, but only because x has grown without bound.
      if (error < best_error_ / 2 && !watch_.is_singular()) remember(x, error);
      if (error <= options_.tolerance) return std::nullopt;
      if (error < near_underflow) return failure_of(SolveCause::rounding);
    }
    return Failure{SolveStatus::out_of_iterations, SolveCause::slow_convergence};
  }

  /// z should be about as large as A^-1 r, or A d could overflow or underflow. Without a preconditioner it is as large
  /// as r. Takes (r, z), and returns it for the z that will be used.
  Wide in_range(Wide rz) {
    if (!z_power_) {
      const int wanted = (scale_.x / scale_.b).exponent();
      const int power = wanted - (rz / cg_.pass.dot(cg_.r(), cg_.r())).exponent();
      z_power_ = std::abs(power) > work_.safe_exponent ? power : 0;
    }
    cg_.rescale_z(*z_power_);
    return rz.times_power_of_two(*z_power_);
  }

  /// Without a preconditioner, rows of very different sizes can look singular and yet be solved.
  bool spectrum_is_trusted() const { return work_.rows.are_even() || cg_.is_preconditioned(); }

  SolveCause likely_cause(Failure failure) {
    const bool wanted_no_more = failure.status == SolveStatus::out_of_iterations && options_.tolerance == 0;
    if (wanted_no_more || options_.max_iterations == 0) return failure.cause;
    const int power = (scale_.x / scale_.b).exponent() / 2;
    if (is_not_hermitian(work_.matrix, cg_.pass, power, cg_.spare_vectors())) return SolveCause::not_hermitian;
    const bool was_slow = failure.cause == SolveCause::slow_convergence;
    if (was_slow ? watch_.is_nearly_singular() && spectrum_is_trusted()
                 : watch_.is_singular() && failure.status != SolveStatus::stalled)
      return SolveCause::singular;
    return failure.cause;
  }

  /// Goes back to the remembered iterate if the last one is much worse, and returns the error of the one that stays.
  double return_the_best(double last_error, SolveCause cause) {
    // A sound solve whose residual has yet to fall has still improved x at each step, in the energy norm.
    if (cause == SolveCause::slow_convergence && best_iteration_ == 0) return last_error;
    // The last iterate of a singular system may hold a huge null vector, so it must be clearly better to stay.
    const double allowance = cause == SolveCause::singular || watch_.is_singular() ? 0.5 : 2;
    if (last_error <= allowance * best_error_ || last_error <= allowance * true_residuals(work_.best).error)
      return last_error;
    cg_.pass(operation::Copy(), plain(x_), plain(work_.best));
    return judge();
  }

  CgWorkspace<Compressed>& work_;
  CgRecurrence<Compressed>& cg_;
  ConstVector b_;
  Vector x_;
  SystemScale scale_;
  const CgOptions& options_;
  CgResult result_;
  SpectrumWatch watch_{epsilon};
  std::optional<int> z_power_;
  double best_error_ = 0;
  int best_iteration_ = 0;
};

}  // namespace pyknos::detail
