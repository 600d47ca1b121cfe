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
  using Base::r_, Base::system;

 public:
  GmresRecurrence(const char* caller, const Compressed& matrix, const GmresOptions& options)
      : Base(caller, matrix),
        restart_(options.restart),
        is_single_(options.basis == ValueCoding::single && !std::is_same_v<Scalar, Narrow<Scalar>>),
        epsilon_(is_single_ ? std::numeric_limits<float>::epsilon() : Base::epsilon) {
    if (options.restart < 1) fail("pyknos::Gmres: the restart is ", options.restart, ", but must be at least 1");
    if (options.basis != ValueCoding::plain && options.basis != ValueCoding::single)
      fail("pyknos::Gmres: the basis can be stored plain or single");
  }

  Outcome run() override {
    if (!this->has_iterations_left()) return {out_of_iterations};
    if (this->stagnates()) return {stagnated};
    norms_.assign(1, this->start(v(0)));
    if (is_single_) norms_[0] = round_into(v_, 0, v(0), 1);
    problem_.start(norms_[0]);

    int steps = 0;
    while (steps < restart_ && this->has_iterations_left() && !this->meets_goal(problem_.residual(steps))) {
      const std::optional<double> quotient = arnoldi_step(steps);
      if (!quotient) {
        update_x(steps);
        return {not_finite};
      }
      // Once the rounding errors of the update would exceed the residual, further steps only seem to gain.
      const double noise = epsilon_ * this->estimate_norm(*quotient);
      ++steps;
      const bool is_noise = !(noise * problem_.solution_norm(steps) < problem_.residual(steps));
      if (is_noise) steps = problem_.useful_steps(noise);
      this->count_iteration(this->estimate(problem_.residual(steps)));
      if (is_noise && steps == 0) return this->singular();
      if (is_noise) break;
    }
    if (steps == 0) return {lost_in_rounding};
    update_x(steps);
    return this->outcome();
  }

 private:
  struct Basis {
    std::deque<Vector> vectors;
    std::vector<Term> terms;  ///< Each vector, with its factor in the next combination.

    TermList first(int count) const { return {terms.data(), count}; }
  };

  /// Vector j of a basis, which is allocated on its first use. A single basis keeps two numbers in each element.
  Vector& element(Basis& basis, int j) const {
    if (j == static_cast<int>(basis.vectors.size())) {
      basis.vectors.emplace_back(std::string("pyknos::gmres::basis"), is_single_ ? (r_.size() + 1) / 2 : r_.size());
      basis.terms.push_back({basis.vectors.back().data()});
    }
    return basis.vectors[j];
  }

  /// Vector j of the basis in full precision. With a single basis only the last two exist in that form.
  const Vector& v(int j) {
    if (!is_single_) return element(v_, j);
    return j % 2 == 0 ? r_ : this->allocated(odd_v_);
  }

  /// Rounds a vector, keeps it times `scale` as number j of a single basis, and returns its norm.
  double round_into(Basis& basis, int j, const Vector& vector, double scale) {
    void* const copy = element(basis, j).data();
    return system.engine.combine({"pyknos::gmres::round", vector.data(), 1, {}, {}, is_single_, copy, scale});
  }

  double z_scale() const { return is_single_ ? std::ldexp(1.0, -this->z_exponent()) : 1; }

  /// Makes vector j + 1 and column j. Returns |w| / |v|, unless that is not finite.
  std::optional<double> arnoldi_step(int j) {
    const bool keeps_z = system.preconditioner_may_vary();
    const Vector z = this->precondition(v(j), keeps_z && !is_single_ ? element(z_, j) : latest_z_);
    if (keeps_z && is_single_) round_into(z_, j, z, z_scale());  // So the matrix multiplies the very z that is kept.
    const Vector w = v(j + 1);
    this->multiply(z, w);

    LeastSquares::Column column(j + 2);
    double scale = 1 / norms_[j];  // What w stands for in the column, whose z is that of a unit vector.
    double norm = project(w, j + 1);
    const double quotient = norm * scale;
    if (!std::isfinite(quotient)) return std::nullopt;
    for (int round = 1; norm > 0; ++round) {
      if (round > 1) project(w, j + 1);
      for (int i = 0; i <= j; ++i) column[i] += system.engine.inner_product(i) * (scale / norms_[i]);
      scale *= norm;
      norm = subtract_projection(w, j + 1, 1 / norm);
      if (is_orthogonal_enough(norm)) break;
      if (round == 3) norm = 0;  // The basis spans w, so that all that is left of it is rounding.
    }
    column[j + 1] = scale * norm;
    norms_.push_back(norm);
    problem_.add(std::move(column));
    return quotient;
  }

  /// Takes the inner products of w with the first vectors of the basis, and returns its norm.
  double project(const Vector& w, int count) {
    return system.engine.combine({"pyknos::gmres::project", w.data(), 1, {}, v_.first(count), is_single_});
  }

  /// Subtracts what `project` has found, scales the rest, and returns its norm. Also takes (v_0, w).
  double subtract_projection(const Vector& w, int count, double scale) {
    void* const copy = is_single_ ? element(v_, count).data() : nullptr;
    for (int i = 0; i < count; ++i)
      v_.terms[i].factor = system.engine.inner_product(i) * (-scale / (norms_[i] * norms_[i]));
    return system.engine.combine(
        {"pyknos::gmres::orthogonalise", w.data(), scale, v_.first(count), v_.first(1), is_single_, copy});
  }

  /// Takes the norm that is left of a unit vector. Orthogonality is lost at once if nearly all of that has cancelled,
  /// and otherwise step by step, most of all against the first vector. A small loss does GMRES no harm.
  bool is_orthogonal_enough(double norm) const {
    const double harmless = std::cbrt(epsilon_);
    return norm > harmless && std::abs(system.engine.inner_product(0)) <= harmless * norms_[0] * norm;
  }

  void update_x(int steps) {
    if (steps == 0) return;
    const bool keeps_z = system.preconditioner_may_vary();
    Basis& basis = keeps_z ? z_ : v_;
    const LeastSquares::Column y = problem_.solution(steps);
    for (int j = 0; j < steps; ++j) basis.terms[j].factor = y[j] / (keeps_z ? norms_[j] * z_scale() : norms_[j]);
    system.engine.update({"pyknos::gmres::sum_basis", r_.data(), 0, basis.first(steps), {}, is_single_});
    const Term step{keeps_z ? r_.data() : this->precondition(r_, latest_z_).data(), this->x_per_z()};
    system.engine.update({"pyknos::gmres::update_x", this->x_.data(), 1, {&step, 1}});
  }

  int restart_;
  bool is_single_;
  double epsilon_;  ///< Of the basis.
  Basis v_, z_;
  Vector odd_v_, latest_z_;
  std::vector<double> norms_;  ///< Of the v's.
  LeastSquares problem_;
};

}  // namespace pyknos::detail
