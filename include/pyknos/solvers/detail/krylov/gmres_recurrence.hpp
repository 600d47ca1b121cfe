/// One cycle of flexible GMRES. Each step makes z from the last vector v of the basis, and the next v from w = A z.
///
/// Classical Gram-Schmidt reads the basis twice per step: once for all inner products, and once to subtract. The
/// vectors are orthogonal but keep whatever norms they get, which saves a third pass.
///
/// The z's are kept only if the preconditioner may vary. Otherwise it is applied once more at the end of the cycle.
#pragma once

#include <pyknos/solvers/detail/krylov/least_squares.hpp>
#include <pyknos/solvers/detail/krylov/normalised_recurrence.hpp>

#include <deque>

namespace pyknos::detail {

template <class Compressed>
class GmresRecurrence final : public NormalisedRecurrence<Compressed> {
  using Base = NormalisedRecurrence<Compressed>;
  using Scalar = typename Compressed::value_type;
  using Vector = VectorOf<Compressed>;
  using Solve = ColumnSolve<Compressed>;
  using Base::combine_;
  using Base::r_;

 public:
  GmresRecurrence(std::int64_t rows, const GmresOptions& options)
      : Base(rows),
        restart_(options.restart),
        is_single_(options.basis == ValueCoding::single && !std::is_same_v<Scalar, Narrow<Scalar>>),
        epsilon_(is_single_ ? std::numeric_limits<float>::epsilon() : Solve::epsilon) {
    if (options.restart < 1) fail("pyknos::Gmres: the restart is ", options.restart, ", but must be at least 1");
    if (options.basis != ValueCoding::plain && options.basis != ValueCoding::single)
      fail("pyknos::Gmres: the basis can be stored plain or single");
  }

  Outcome run(Solve& solve) override {
    if (!solve.has_iterations_left()) return {out_of_iterations};
    if (solve.stagnates()) return {stagnated};
    norms_.assign(1, this->start(solve, v(0)));
    if (is_single_) norms_[0] = round_into(v_, 0, v(0), 1);
    problem_.start(norms_[0]);

    int steps = 0;
    while (steps < restart_ && solve.has_iterations_left() && !this->meets_goal(problem_.residual(steps))) {
      const std::optional<double> gain = extend(solve, steps);
      if (!gain) {
        update_x(solve, steps);
        return {not_finite};
      }
      // Once the rounding errors of the update would exceed the residual, further steps only seem to gain.
      const double noise = epsilon_ * this->see_gain(*gain);
      ++steps;
      const bool is_spent = !(noise * problem_.length(steps) < problem_.residual(steps));
      if (is_spent) steps = problem_.useful_steps(noise);
      solve.count_iteration(this->estimate(problem_.residual(steps)));
      if (is_spent && steps == 0) return this->singular(solve);
      if (is_spent) break;
    }
    if (steps == 0) return {lost_in_rounding};
    update_x(solve, steps);
    return this->outcome();
  }

 private:
  /// Vectors in one of two precisions, each allocated on its first use.
  struct Basis {
    std::deque<Vector> plain;
    std::deque<Kokkos::View<Narrow<Scalar>*, typename Compressed::device_type>> single;
    std::vector<const void*> addresses;

    VectorList first(int count) const { return {addresses.data(), count}; }
  };

  template <class View>
  View& element(Basis& basis, std::deque<View>& views, int j) const {
    if (j == static_cast<int>(views.size())) {
      View fresh;
      views.push_back(this->ready(fresh));
      basis.addresses.push_back(fresh.data());
    }
    return views[j];
  }

  /// Vector j of the basis in full precision. With a single basis only the last two exist in that form.
  const Vector& v(int j) {
    if (!is_single_) return element(v_, v_.plain, j);
    return j % 2 == 0 ? r_ : this->ready(odd_v_);
  }

  /// Rounds a vector, keeps it times `scale` as number j of a single basis, and returns its norm.
  double round_into(Basis& basis, int j, const Vector& vector, double scale) {
    Combination rounding{vector.data()};
    rounding.copy = element(basis, basis.single, j).data();
    rounding.copy_scale = scale;
    return combine_(rounding);
  }

  double z_scale() const { return is_single_ ? std::ldexp(1.0, -this->z_exponent()) : 1; }

  /// Makes vector j + 1 and column j. Returns |w| / |v|, unless that is not finite.
  std::optional<double> extend(Solve& solve, int j) {
    const bool keeps_z = solve.operators().may_vary();
    const Vector z = this->precondition(solve, v(j), keeps_z && !is_single_ ? element(z_, z_.plain, j) : latest_z_);
    if (keeps_z && is_single_) round_into(z_, j, z, z_scale());  // So the matrix multiplies the very z that is kept.
    const Vector w = v(j + 1);
    this->multiply(solve, z, w);

    LeastSquares::Column column(j + 2);
    double scale = 1 / norms_[j];  // What w stands for in the column, whose z is that of a unit vector.
    double norm = project(w, j + 1);
    const double gain = norm * scale;
    if (!std::isfinite(gain)) return std::nullopt;
    for (int round = 1; norm > 0; ++round) {
      if (round > 1) project(w, j + 1);
      for (int i = 0; i <= j; ++i) column[i] += combine_.product(i) * (scale / norms_[i]);
      scale *= norm;
      norm = subtract_projection(w, j + 1, 1 / norm);
      if (is_orthogonal_enough(norm)) break;
      if (round == 3) norm = 0;  // The basis spans w, so that all that is left of it is rounding.
    }
    column[j + 1] = scale * norm;
    norms_.push_back(norm);
    problem_.add(std::move(column));
    return gain;
  }

  /// Takes the inner products of w with the first vectors of the basis, and returns its norm.
  double project(const Vector& w, int count) { return combine_({w.data(), 1, {}, {}, v_.first(count), is_single_}); }

  /// Subtracts what `project` has found, scales the rest, and returns its norm. It also probes the first vector.
  double subtract_projection(const Vector& w, int count, double scale) {
    void* const copy = is_single_ ? element(v_, v_.single, count).data() : nullptr;
    factors_.resize(count);
    for (int i = 0; i < count; ++i) factors_[i] = combine_.product(i) * (-scale / (norms_[i] * norms_[i]));
    return combine_({w.data(), scale, v_.first(count), factors_.data(), v_.first(1), is_single_, copy});
  }

  /// Takes the norm that is left of a unit vector. Orthogonality is lost at once if nearly all of that has cancelled,
  /// and otherwise step by step, most of all against the first vector. A small loss does GMRES no harm.
  bool is_orthogonal_enough(double norm) const {
    const double harmless = std::cbrt(epsilon_);
    return norm > harmless && std::abs(combine_.product(0)) <= harmless * norms_[0] * norm;
  }

  void update_x(Solve& solve, int steps) {
    if (steps == 0) return;
    const bool keeps_z = solve.operators().may_vary();
    factors_ = problem_.solution(steps);
    for (int j = 0; j < steps; ++j) factors_[j] /= keeps_z ? norms_[j] * z_scale() : norms_[j];
    combine_.update({r_.data(), 0, (keeps_z ? z_ : v_).first(steps), factors_.data(), {}, is_single_});
    const void* const step = keeps_z ? r_.data() : this->precondition(solve, r_, latest_z_).data();
    const Coefficient factor = this->x_per_z();
    combine_.update({solve.x().data(), 1, {&step, 1}, &factor});
  }

  int restart_;
  bool is_single_;
  double epsilon_;  ///< Of the basis.
  Basis v_, z_;
  Vector odd_v_, latest_z_;
  std::vector<double> norms_;  ///< Of the v's.
  std::vector<Coefficient> factors_;
  LeastSquares problem_;
};

}  // namespace pyknos::detail
