/// What GMRES and BiCGStab share. Both see a residual whose norm starts near 1 and an operator that keeps it in range,
/// so they can use plain sums:
///
///   v --weight, scale--> --preconditioner--> --scale--> z --matrix--> --unweight, scale--> w
///
/// All scales are powers of two. Those passes are left out unless the system is far from 1 or has penalty rows.
///
/// With penalty rows, a solve must reduce both |r| / |b| and |D^-1 r| / |D^-1 b|. Each row is then divided by a weight
/// that makes it count as in the stricter of the two, so that the one norm that the method sees is within a factor of
/// sqrt(2) above the larger.
#pragma once

#include <pyknos/solvers/detail/krylov/recurrence.hpp>

namespace pyknos::detail {

template <class Compressed>
class NormalisedRecurrence : public Recurrence<Compressed> {
  using Base = Recurrence<Compressed>;
  using Vector = VectorOf<Compressed>;

 public:
  using Base::Base;
  using Base::system;

 protected:
  using Base::allocated, Base::scale_;

  void reset() override {
    z_power_.reset();
    w_power_.reset();
    estimate_ = std::numeric_limits<double>::infinity();
    operator_norm_ = 0;
    looks_singular_ = false;
  }

  ExtendedDouble residual(const ConstVectorOf<Compressed>& x) final {
    return norm_of_r_ = system.residual(r_, this->b_, x, r_);
  }

  Operand r() const final { return r_; }
  bool looks_singular() const final { return looks_singular_; }

  /// Starts a run by normalising the true residual into v, which may be r itself. Returns the norm of v.
  double start(const Vector& v) {
    if (scale_.has_penalty_rows) {
      apply_weights(r_, r_, 0, /*divides=*/true);
      norm_of_r_ = system.engine.norm(r_);
    }
    r_power_ = clamp_exponent(norm_of_r_.exponent());
    system.engine.run(operation::Scale{-r_power_}, v, r_);
    error_per_norm_ = ratio(ExtendedDouble(1, r_power_), scale_.b);
    // If the last run has wrongly claimed to converge, this one must go far enough to show whether rounding is why.
    const bool was_wrong = estimate_ <= this->tolerance();
    estimate_ = first_estimate_ = ratio(norm_of_r_, scale_.b);
    goal_ = was_wrong ? std::min(this->tolerance(), first_estimate_ / clear_reduction) : this->tolerance();
    return ratio(norm_of_r_, ExtendedDouble(1, r_power_));
  }

  /// Takes the norm of the normalised residual, and returns the error that it stands for.
  double estimate(double norm) { return estimate_ = norm * error_per_norm_; }
  bool meets_goal(double norm) const { return norm * error_per_norm_ <= goal_; }

  /// The outcome of a run that has not failed.
  Outcome outcome() const { return {std::nullopt, estimate_ <= first_estimate_ / clear_reduction}; }

  /// The outcome of a run whose operator has met a null vector.
  Outcome singular() {
    looks_singular_ = system.spectrum_is_trusted();
    return {Failure{SolveStatus::breakdown, looks_singular_ ? SolveCause::singular : SolveCause::stagnation}};
  }

  /// The first half of the operator. Returns z, which is in `buffer` unless it is v itself.
  Vector precondition(const Vector& v, Vector& buffer) {
    const int of_inverse = (scale_.x / scale_.b).exponent();
    const int v_power =
        scale_.has_penalty_rows || this->power_if_needed(of_inverse) != 0 ? clamp_exponent(scale_.b.exponent()) : 0;
    Vector z = v;
    if (system.is_preconditioned()) {
      if (scale_.has_penalty_rows || v_power != 0)
        apply_weights(z = allocated(weighted_), v, v_power, /*divides=*/false);
      system.precondition(z, allocated(buffer));
      z = buffer;
    }
    if (!z_power_) {
      const int found = system.engine.norm(z).exponent();
      z_power_ = this->power_if_needed(of_inverse + v_power - found);
      z_exponent_ = clamp_exponent(found + *z_power_);
    }
    if (*z_power_ == 0) return z;
    system.engine.run(operation::Scale{*z_power_}, allocated(buffer), z);
    return buffer;
  }

  /// The second half of the operator, which sets w from z.
  void multiply(const Vector& z, const Vector& w) {
    system.multiply(z, w);
    if (!w_power_) {
      w_power_ = clamp_exponent(scale_.has_penalty_rows ? scale_.b.exponent()
                                                        : this->power_if_needed(system.engine.norm(w).exponent()));
    }
    if (scale_.has_penalty_rows || *w_power_ != 0) apply_weights(w, w, -*w_power_, /*divides=*/true);
  }

  /// The step in x that takes w from the normalised residual is z times this.
  double x_per_z() const { return std::ldexp(1.0, r_power_ - w_power_.value_or(0)); }

  /// The norm of the first z was about 2 to this power.
  int z_exponent() const { return z_exponent_; }

  /// Takes |w| / |v|, and returns the greatest of the solve, which estimates the norm of the operator.
  double estimate_norm(double quotient) { return operator_norm_ = std::max(operator_norm_, quotient); }

  Vector r_ = this->new_vector();

 private:
  static constexpr double clear_reduction = 4;

  /// The nearest power for which a double holds both 2^power and its reciprocal.
  static int clamp_exponent(int power) { return std::clamp(power, -1020, 1020); }

  /// Multiplies by 2^power. With penalty rows it also multiplies or divides by the weights.
  void apply_weights(const Vector& to, const Vector& from, int power, bool divides) {
    if (scale_.has_penalty_rows) {
      system.engine.run(operation::ApplyWeights{std::ldexp(1.0, power), ratio(scale_.b, scale_.x), divides}, to, from,
                        system.scales().magnitudes());
    } else {
      system.engine.run(operation::Scale{power}, to, from);
    }
  }

  Vector weighted_;
  ExtendedDouble norm_of_r_;
  int r_power_ = 0, z_exponent_ = 0;
  std::optional<int> z_power_, w_power_;  ///< Both are chosen in the first iteration of a solve.
  double error_per_norm_ = 1, first_estimate_ = 0, estimate_ = 0, goal_ = 0;
  double operator_norm_ = 0;
  bool looks_singular_ = false;
};

}  // namespace pyknos::detail
