/// One solve by any Krylov method: when it ends, which iterate it returns, and what it reports.
#pragma once

#include <pyknos/solvers/cg_options.hpp>
#include <pyknos/solvers/detail/krylov/linear_system.hpp>

namespace pyknos::detail {

struct Failure {
  SolveStatus status;
  SolveCause cause;
};

inline constexpr Failure out_of_iterations{SolveStatus::out_of_iterations, SolveCause::slow_convergence};
inline constexpr Failure not_finite{SolveStatus::non_finite, SolveCause::non_finite};
inline constexpr Failure lost_in_rounding{SolveStatus::stalled, SolveCause::rounding};
inline constexpr Failure stagnated{SolveStatus::stalled, SolveCause::stagnation};

/// How a run of a recurrence ended.
struct Outcome {
  std::optional<Failure> failure;
  bool promises_halving = false;  ///< Whether the true residual must have halved, unless rounding prevents it.
};

/// What a solver of any method keeps from solve to solve.
template <class Compressed>
struct SolverWorkspace {
  Operators<Compressed> operators;
  VectorOf<Compressed> best;  ///< The iterate to return if the solve fails.
  int safe_exponent;          ///< Vectors need no scaling while their norms are within this power of two of 1.
};

template <class Compressed>
class ColumnSolve;

/// What sets one method apart from the others. It owns its vectors.
template <class Compressed>
class Recurrence {
 public:
  using Solve = ColumnSolve<Compressed>;

  /// Forgets all that it has learned in the last solve.
  virtual void reset() = 0;

  /// Sets r = b - A x, and returns its norm.
  virtual Wide residual(Solve& solve, const ConstVectorOf<Compressed>& x) = 0;
  virtual Operand r() const = 0;

  /// Improves the solve's x, starting from its true residual r, until it fails or wants a true residual again.
  virtual Outcome run(Solve& solve) = 0;

  /// Whether it has met a null vector of the matrix.
  virtual bool looks_singular() const = 0;

  /// Whether each step improves x in some norm, even while the residual rises.
  virtual bool always_descends() const { return false; }

  /// Looks for a more telling cause of a failure.
  virtual SolveCause likely_cause(Solve& /*solve*/, Failure failure) { return failure.cause; }

 protected:
  Recurrence() = default;
  Recurrence(const Recurrence&) = default;
  Recurrence& operator=(const Recurrence&) = default;
  ~Recurrence() = default;
};

/// A system whose b and x have stride 1, and sizes that the scalar type holds with room to spare.
template <class Compressed>
class ColumnSolve {
 public:
  using Vector = VectorOf<Compressed>;
  using ConstVector = ConstVectorOf<Compressed>;

  static constexpr double epsilon = std::numeric_limits<Real<typename Compressed::value_type>>::epsilon();

  struct Residuals {
    double relative, weighted;
    double error;  ///< What must be within the tolerance.
  };

  ColumnSolve(SolverWorkspace<Compressed>& workspace, Recurrence<Compressed>& method, const ConstVector& b,
              const Vector& x, const SystemScale& scale, const SolveOptions& options)
      : work_(workspace), method_(method), b_(b), x_(x), scale_(scale), options_(options) {}

  const SolveResult& result() const { return result_; }

  /// Computes the residuals of x anew, and returns the larger.
  double judge() {
    const Residuals residuals = true_residuals(x_);
    result_.relative_residual = residuals.relative;
    result_.weighted_residual = residuals.weighted;
    return residuals.error;
  }

  /// `guess_was_finite` says that x is a scaled copy of a finite guess, which may have overflowed.
  void run(bool guess_was_finite = false) {
    method_.reset();
    double error = judge();
    // From a guess this much worse than zero, rounding would hide the solution.
    if (options_.max_iterations > 0 && (std::isfinite(error) ? error > 1 / epsilon : guess_was_finite)) {
      set_to_zero(x_);
      error = judge();
    }
    result_.recurrence_residual = result_.relative_residual;
    if (!std::isfinite(error)) return end(not_finite);

    // A recurrence drifts from the truth, so it starts anew from the true residual for as long as it keeps its promise.
    std::optional<Failure> failure;
    for (bool has_halved = true; error > options_.tolerance && !failure;) {
      if (has_halved && !method_.looks_singular()) remember(plain(x_), error);
      const Outcome outcome = method_.run(*this);
      failure = outcome.failure;
      const double before = std::exchange(error, judge());
      if (!failure && !std::isfinite(error)) failure = not_finite;
      if (!failure && outcome.promises_halving && error > before / 2) failure = lost_in_rounding;
      has_halved = outcome.promises_halving || error < best_error_ / 2;
    }
    if (!failure || error <= options_.tolerance) return;
    const bool wanted_no_more = failure->status == SolveStatus::out_of_iterations && options_.tolerance == 0;
    if (!wanted_no_more && options_.max_iterations > 0) failure->cause = method_.likely_cause(*this, *failure);
    if (!(return_the_best(error, failure->cause) <= options_.tolerance)) end(*failure);
  }

  // The rest is for the recurrence.

  Operators<Compressed>& operators() const { return work_.operators; }
  const ConstVector& b() const { return b_; }
  const Vector& x() const { return x_; }
  const SystemScale& scale() const { return scale_; }
  double tolerance() const { return options_.tolerance; }
  double best_error() const { return best_error_; }
  bool has_iterations_left() const { return result_.iterations < options_.max_iterations; }

  /// The power itself if vectors of that size need scaling, and otherwise 0.
  int if_unsafe(int power) const { return std::abs(power) > work_.safe_exponent ? power : 0; }

  /// Whether the residual has not halved for so long that the iterations that are allowed would not be enough.
  bool stagnates() const {
    constexpr int least_patience = 500, halvings_wanted = 20;
    return result_.iterations - best_iteration_ >= std::max(least_patience, options_.max_iterations / halvings_wanted);
  }

  /// Those of the recurrence's r, whose norm is known.
  Residuals residuals_of_r(Wide norm) {
    const double relative = ratio(norm, scale_.b);
    if (!scale_.is_swamped) return {relative, 0, relative};
    const double weighted = ratio(operators().scales().weighted_norm(operators().pass, method_.r()), scale_.x);
    return {relative, weighted, std::max(relative, weighted)};
  }

  void count_iteration(double relative_residual) {
    result_.recurrence_residual = relative_residual;
    ++result_.iterations;
    if (options_.progress) options_.progress(result_.iterations, relative_residual);
  }

  /// Keeps an iterate if it has halved the error of the last that was kept.
  void offer(const Operand& x, double error) {
    // After a null direction the recurrence may fall again, but only because x has grown without bound.
    if (error < best_error_ / 2 && !method_.looks_singular()) remember(x, error);
  }

 private:
  void end(Failure failure) {
    result_.status = failure.status;
    result_.cause = failure.cause;
  }

  Residuals true_residuals(const Vector& x) {
    Residuals residuals = residuals_of_r(method_.residual(*this, x));
    // Rounding x to its type leaves a weighted residual of this size, so no tolerance can ask for less.
    if (scale_.is_swamped && residuals.weighted <= 16 * epsilon * ratio(operators().pass.norm(plain(x)), scale_.x)) {
      residuals.error = residuals.relative;
    }
    return residuals;
  }

  void remember(const Operand& x, double error) {
    operators().pass(operation::Copy(), plain(work_.best), x);
    best_error_ = error;
    best_iteration_ = result_.iterations;
  }

  /// Goes back to the remembered iterate if the last one is much worse, and returns the error of the one that stays.
  double return_the_best(double last_error, SolveCause cause) {
    // A sound solve whose residual has yet to fall has still improved x at each step.
    if (cause == SolveCause::slow_convergence && best_iteration_ == 0 && method_.always_descends()) return last_error;
    // The last iterate of a singular system may hold a huge null vector, so it must be clearly better to stay.
    const double allowance = cause == SolveCause::singular || method_.looks_singular() ? 0.5 : 2;
    if (last_error <= allowance * best_error_ || last_error <= allowance * true_residuals(work_.best).error)
      return last_error;
    operators().pass(operation::Copy(), plain(x_), plain(work_.best));
    return judge();
  }

  SolverWorkspace<Compressed>& work_;
  Recurrence<Compressed>& method_;
  ConstVector b_;
  Vector x_;
  SystemScale scale_;
  const SolveOptions& options_;
  SolveResult result_;
  double best_error_ = 0;
  int best_iteration_ = 0;
};

}  // namespace pyknos::detail
