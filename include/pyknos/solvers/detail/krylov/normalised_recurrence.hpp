/// What GMRES and BiCGStab share. Both see a residual whose norm starts near 1 and an operator that keeps it in range,
/// so they can use plain sums:
///
///   v --weigh, scale--> --preconditioner--> --scale--> z --matrix--> --unweigh, scale--> w
///
/// All scales are powers of two. Those passes are left out unless the system is far from 1 or has penalty rows.
///
/// With penalty rows, a solve must reduce both |r| / |b| and |D^-1 r| / |D^-1 b|. Each row is then divided by a weight
/// that makes it count as in the stricter of the two, so that the one norm that the method sees is within a factor of
/// sqrt(2) above the larger.
#pragma once

#include <pyknos/solvers/detail/krylov/column_solve.hpp>
#include <pyknos/solvers/detail/vectors/combiner.hpp>

namespace pyknos::detail {

template <class Compressed>
class NormalisedRecurrence : public Recurrence<Compressed> {
 public:
  using Vector = VectorOf<Compressed>;
  using ConstVector = ConstVectorOf<Compressed>;
  using Solve = ColumnSolve<Compressed>;

  void reset() override {
    z_power_.reset();
    w_power_.reset();
    estimate_ = std::numeric_limits<double>::infinity();
    greatest_gain_ = 0;
    looks_singular_ = false;
  }

  Wide residual(Solve& solve, const ConstVector& x) final {
    return norm_of_r_ = solve.operators().residual(r(), plain(solve.b()), x, r_);
  }

  Operand r() const final { return plain(r_); }
  bool looks_singular() const final { return looks_singular_; }

 protected:
  explicit NormalisedRecurrence(std::int64_t rows) : combine_(rows), r_("pyknos::krylov", rows) {}
  NormalisedRecurrence(const NormalisedRecurrence&) = default;
  NormalisedRecurrence& operator=(const NormalisedRecurrence&) = default;
  ~NormalisedRecurrence() = default;

  /// Allocates a vector if this is its first use.
  template <class View>
  const View& ready(View& vector) const {
    if (vector.size() != r_.size()) vector = View("pyknos::krylov", r_.size());
    return vector;
  }

  /// Starts a run by normalising the true residual into v, which may be r itself. Returns the norm of v.
  double start(Solve& solve, const Vector& v) {
    auto& pass = solve.operators().pass;
    if (solve.scale().is_swamped) {
      weigh(solve, r_, r_, 0, /*divides=*/true);
      norm_of_r_ = pass.norm(r());
    }
    r_power_ = as_a_factor(norm_of_r_.exponent());
    pass(operation::Scale{std::ldexp(1.0, -r_power_)}, plain(v), r());
    error_per_norm_ = ratio(Wide(1, r_power_), solve.scale().b);
    // If the last run has wrongly claimed to converge, this one must go far enough to show whether rounding is why.
    const bool was_wrong = estimate_ <= solve.tolerance();
    estimate_ = first_estimate_ = ratio(norm_of_r_, solve.scale().b);
    goal_ = was_wrong ? std::min(solve.tolerance(), first_estimate_ / clear_fall) : solve.tolerance();
    return ratio(norm_of_r_, Wide(1, r_power_));
  }

  /// Takes the norm of the normalised residual, and returns the error that it stands for.
  double estimate(double norm) { return estimate_ = norm * error_per_norm_; }
  bool meets_goal(double norm) const { return norm * error_per_norm_ <= goal_; }

  /// For a run that has not failed.
  Outcome outcome() const { return {std::nullopt, estimate_ <= first_estimate_ / clear_fall}; }

  /// For one whose operator has taken a vector to nothing.
  Outcome singular(Solve& solve) {
    looks_singular_ = solve.operators().spectrum_is_trusted();
    return {Failure{SolveStatus::breakdown, looks_singular_ ? SolveCause::singular : SolveCause::stagnation}};
  }

  /// The first half of the operator. Returns z, which is in `room` unless it is v itself.
  Vector precondition(Solve& solve, const Vector& v, Vector& room) {
    Operators<Compressed>& operators = solve.operators();
    const SystemScale& scale = solve.scale();
    const int of_inverse = (scale.x / scale.b).exponent();
    const int v_power = scale.is_swamped || solve.if_unsafe(of_inverse) != 0 ? as_a_factor(scale.b.exponent()) : 0;
    Vector z = v;
    if (operators.is_preconditioned()) {
      if (scale.is_swamped || v_power != 0) weigh(solve, z = ready(weighed_), v, v_power, /*divides=*/false);
      operators.precondition(z, ready(room));
      z = room;
    }
    if (!z_power_) {
      const int found = operators.pass.norm(plain(z)).exponent();
      z_power_ = solve.if_unsafe(of_inverse + v_power - found);
      z_exponent_ = as_a_factor(found + *z_power_);
    }
    if (*z_power_ == 0) return z;
    operators.pass(operation::Rescale{*z_power_}, plain(ready(room)), plain(z));
    return room;
  }

  /// The second half.
  void multiply(Solve& solve, const Vector& z, const Vector& w) {
    const SystemScale& scale = solve.scale();
    solve.operators().multiply(z, w);
    if (!w_power_) {
      w_power_ = as_a_factor(scale.is_swamped ? scale.b.exponent()
                                              : solve.if_unsafe(solve.operators().pass.norm(plain(w)).exponent()));
    }
    if (scale.is_swamped || *w_power_ != 0) weigh(solve, w, w, -*w_power_, /*divides=*/true);
  }

  /// The step in x that takes w from the normalised residual is z times this.
  double x_per_z() const { return std::ldexp(1.0, r_power_ - w_power_.value_or(0)); }

  /// The norm of the first z was about 2 to this power.
  int z_exponent() const { return z_exponent_; }

  /// Takes |w| / |v|, and returns the greatest of the solve, which estimates the norm of the operator.
  double see_gain(double gain) { return greatest_gain_ = std::max(greatest_gain_, gain); }

  Combiner<Compressed> combine_;
  Vector r_;

 private:
  static constexpr double clear_fall = 4;

  /// The nearest power for which a double holds both 2^power and its reciprocal.
  static int as_a_factor(int power) { return std::clamp(power, -1020, 1020); }

  /// Multiplies by 2^power. With penalty rows it also multiplies or divides by the weights.
  static void weigh(Solve& solve, const Vector& to, const Vector& from, int power, bool divides) {
    Operators<Compressed>& operators = solve.operators();
    const double factor = std::ldexp(1.0, power);
    if (solve.scale().is_swamped) {
      operators.pass(operation::Weigh{factor, ratio(solve.scale().b, solve.scale().x), divides}, plain(to), plain(from),
                     operators.scales().magnitudes());
    } else {
      operators.pass(operation::Scale{factor}, plain(to), plain(from));
    }
  }

  Vector weighed_;
  Wide norm_of_r_;
  int r_power_ = 0, z_exponent_ = 0;
  std::optional<int> z_power_, w_power_;  ///< They are chosen in the first iteration of a solve.
  double error_per_norm_ = 1, first_estimate_ = 0, estimate_ = 0, goal_ = 0;
  double greatest_gain_ = 0;
  bool looks_singular_ = false;
};

}  // namespace pyknos::detail
