/// What all Krylov methods share in a solve: when it ends, which iterate it returns, and what it reports.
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
  bool expects_halving = false;  ///< Whether the true residual must have halved, unless rounding prevents it.
};

/// The solve for one right-hand side, whose b and x have stride 1, and sizes that the scalar type holds with room to
/// spare. Each method derives from this class, and adds its recurrence and the vectors that it needs.
template <class Compressed>
class Recurrence {
 public:
  using Vector = VectorOf<Compressed>;
  using ConstVector = ConstVectorOf<Compressed>;

  Recurrence(const char* caller, const Compressed& matrix) : system(caller, matrix) {}
  virtual ~Recurrence() = default;

  const SolveResult& result() const { return result_; }

  /// Computes the residuals of the last solve's x anew, and returns the larger.
  double recompute_error() {
    const Residuals residuals = true_residuals(x_);
    result_.relative_residual = residuals.relative;
    result_.weighted_residual = residuals.weighted;
    return residuals.error;
  }

  /// `guess_was_finite` says that x is a scaled copy of a finite guess, which may have overflowed.
  void solve(const ConstVector& b, const Vector& x, const SystemScale& scale, const SolveOptions& options,
             bool guess_was_finite) {
    b_ = b;
    x_ = x;
    scale_ = scale;
    options_ = &options;
    result_ = {};
    if (scale.b.is_zero()) return Kokkos::deep_copy(x, 0);
    reset();
    best_error_ = best_iteration_ = 0;
    rounding_units_ = 16;
    double error = recompute_error();
    // From a guess this much worse than zero, rounding would hide the solution.
    if (options.max_iterations > 0 && (std::isfinite(error) ? error > 1 / epsilon : guess_was_finite)) {
      set_to_zero(x_);
      error = recompute_error();
    }
    result_.recurrence_residual = result_.relative_residual;
    if (!std::isfinite(error)) return end(not_finite);
    guess_error_ = error;
    if (error > tolerance() && has_iterations_left()) {
      if (error < 1) system.engine.run(operation::Copy(), allocated(guess_), x_);
      if (!always_descends() && system.scales().has_dirichlet_rows()) error = solve_dirichlet_rows();
    }

    // A recurrence drifts from the truth, so it starts anew from the true residual for as long as that halves.
    std::optional<Failure> failure;
    for (bool has_halved = true; error > tolerance() && !failure;) {
      if (has_halved && !looks_singular()) save_best(x_, error);
      const Outcome outcome = run();
      failure = outcome.failure;
      const double before = std::exchange(error, recompute_error());
      if (!failure && !std::isfinite(error)) failure = not_finite;
      if (!failure && outcome.expects_halving && error > before / 2) failure = lost_in_rounding;
      has_halved = outcome.expects_halving || error < best_error_ / 2;
    }
    if (failure && failure->cause == SolveCause::rounding && scale_.has_penalty_rows) {
      rounding_units_ *= system.scales().excess();
      error = recompute_error();
    }
    if (!failure || error <= tolerance()) return;
    const bool wanted_no_more = failure->status == SolveStatus::out_of_iterations && tolerance() == 0;
    if (!wanted_no_more && options.max_iterations > 0) failure->cause = likely_cause(*failure);
    if (!(restore_best(error, failure->cause) <= tolerance())) end(*failure);
  }

  /// The power itself if vectors of that size need scaling, and otherwise 0.
  int power_if_needed(int power) const { return std::abs(power) > safe_exponent_ ? power : 0; }

  LinearSystem<Compressed> system;

 protected:
  using Limits = std::numeric_limits<Real<typename Compressed::value_type>>;
  static constexpr double epsilon = Limits::epsilon();

  struct Residuals {
    double relative, weighted;
    double error;  ///< What must be within the tolerance.
  };

  /// Forgets all that the last solve has shown.
  virtual void reset() = 0;

  /// Sets r = b - A x, and returns its norm.
  virtual ExtendedDouble residual(const ConstVector& x) = 0;
  virtual Operand r() const = 0;

  /// Improves x, starting from its true residual r, until the method fails or wants a true residual again.
  virtual Outcome run() = 0;

  /// Whether the method has met a null vector of the matrix.
  virtual bool looks_singular() const = 0;

  /// Whether each step improves x in some norm, even while the residual rises.
  virtual bool always_descends() const { return false; }

  /// Looks for a more telling cause of a failure.
  virtual SolveCause likely_cause(Failure failure) { return failure.cause; }

  Vector new_vector() const { return Vector("pyknos::krylov", system.rows()); }

  /// Allocates a vector if this is its first use.
  const Vector& allocated(Vector& vector) const {
    return vector.size() == best_.size() ? vector : vector = new_vector();
  }

  double tolerance() const { return options_->tolerance; }
  bool has_iterations_left() const { return result_.iterations < options_->max_iterations; }

  /// Whether the residual has not halved for so long that the iterations that are allowed would not be enough.
  bool stagnates() const {
    constexpr int least_patience = 500, halvings_wanted = 20;
    return result_.iterations - best_iteration_ >= std::max(least_patience, options_->max_iterations / halvings_wanted);
  }

  /// The residuals for the recurrence's r, whose norm is known.
  Residuals residuals_of_r(ExtendedDouble norm) {
    const double relative = ratio(norm, scale_.b);
    if (!scale_.has_penalty_rows) return {relative, 0, relative};
    const double weighted = ratio(system.engine.weighted_norm(r(), system.scales().magnitudes()), scale_.x);
    return {relative, weighted, std::max(relative, weighted)};
  }

  void count_iteration(double relative_residual) {
    result_.recurrence_residual = relative_residual;
    ++result_.iterations;
    if (options_->progress) options_->progress(result_.iterations, relative_residual);
  }

  /// Saves an iterate if it has halved the error of the last that was saved.
  void save_if_best(const Operand& x, double error) {
    // After a null direction the recurrence may fall again, but only because x has grown without bound.
    if (error < best_error_ / 2 && !looks_singular()) save_best(x, error);
  }

  ConstVector b_;
  Vector x_;
  SystemScale scale_;
  double best_error_ = 0;
  int safe_exponent_ = Limits::max_exponent / 4;  ///< Norms within this power of two of 1 need no scaling.

 private:
  void end(Failure failure) {
    result_.status = failure.status;
    result_.cause = failure.cause;
  }

  Residuals true_residuals(const Vector& x) {
    Residuals residuals = residuals_of_r(residual(x));
    // Rounding x to its type leaves a weighted residual of this size, so no tolerance can ask for less.
    if (scale_.has_penalty_rows &&
        residuals.weighted <= rounding_units_ * epsilon * ratio(system.engine.norm(x), scale_.x)) {
      residuals.error = residuals.relative;
    }
    return residuals;
  }

  /// A method that minimises the residual would hardly move the unknown of an identity row beside far larger rows,
  /// since each step towards its value raises their residuals. Once it has its value, no iteration needs to change it.
  /// Returns the error.
  double solve_dirichlet_rows() {
    system.engine.run(operation::ApplyJacobi{1}, best_, system.scales().dirichlet_inverse(), r());
    system.engine.run(operation::UpdateDirection{1}, x_, best_);
    const double error = recompute_error();
    return std::isfinite(error) ? error : restore_guess();
  }

  /// Goes back to the guess, or to zero if that is no worse, and returns the error.
  double restore_guess() {
    if (guess_error_ < 1) system.engine.run(operation::Copy(), x_, guess_);
    if (guess_error_ >= 1) set_to_zero(x_);
    return recompute_error();
  }

  void save_best(const Operand& x, double error) {
    system.engine.run(operation::Copy(), best_, x);
    best_error_ = error;
    best_iteration_ = result_.iterations;
  }

  /// Goes back to the saved iterate if the last one is much worse, and to the guess if that is better than both.
  /// Returns the error of the one that stays.
  double restore_best(double error, SolveCause cause) {
    // A sound solve whose residual has yet to fall has still improved x at each step.
    if (cause == SolveCause::slow_convergence && best_iteration_ == 0 && always_descends()) return error;
    // The last iterate of a singular system may hold a huge null vector, so it must be clearly better to stay.
    const double allowance = cause == SolveCause::singular || looks_singular() ? 0.5 : 2;
    if (!(error <= allowance * best_error_ || error <= allowance * true_residuals(best_).error)) {
      system.engine.run(operation::Copy(), x_, best_);
      error = recompute_error();
    }
    return error <= guess_error_ || options_->max_iterations == 0 ? error : restore_guess();
  }

  Vector best_ = new_vector();  ///< The iterate to return if the solve fails.
  Vector guess_;                ///< Kept only if it is better than zero.
  double guess_error_ = 0;
  double rounding_units_ = 0;  ///< By how many times its own rounding x may miss the weighted test.
  const SolveOptions* options_ = nullptr;
  SolveResult result_;
  int best_iteration_ = 0;
};

}  // namespace pyknos::detail
