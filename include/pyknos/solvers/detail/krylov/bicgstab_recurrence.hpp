/// BiCGStab, preconditioned from the right. A run ends at a breakdown, and the next starts with a random shadow vector.
#pragma once

#include <pyknos/core/detail/numbers/noise.hpp>
#include <pyknos/solvers/detail/krylov/normalised_recurrence.hpp>

namespace pyknos::detail {

template <class T>
struct FillWithNoise {
  T* data;
  int seed;
  KOKKOS_FUNCTION void operator()(std::int64_t i) const { data[i] = scaled_noise<T>(i, seed, 1); }
};

template <class Compressed>
class BiCgStabRecurrence final : public NormalisedRecurrence<Compressed> {
  using Base = NormalisedRecurrence<Compressed>;
  using Vector = VectorOf<Compressed>;
  using Solve = ColumnSolve<Compressed>;
  using Base::combine_;
  using Base::r_;

 public:
  explicit BiCgStabRecurrence(std::int64_t rows) : Base(rows) {
    for (Vector* vector : {&shadow_, &p_, &v_, &t_}) this->ready(*vector);
  }

  void reset() override {
    Base::reset();
    breakdowns_ = 0;
  }

  Outcome run(Solve& solve) override {
    const double first_norm = this->start(solve, r_);
    const auto is_done = [&](double norm) { return this->meets_goal(norm) || norm < epsilon * first_norm; };
    double r_norm = first_norm;
    const double shadow_norm = choose_shadow();
    const auto is_noise = [&](Coefficient product, double norm) {
      return std::abs(product) * std::sqrt(static_cast<double>(r_.size())) <= epsilon * shadow_norm * norm;
    };
    Coefficient rho = std::conj(combine_.product(0));
    double p_norm = update(p_, 0, {{1, r_}});

    for (bool is_first = true; solve.has_iterations_left(); is_first = false) {
      if (solve.stagnates()) return {stagnated};
      const Vector p_step = this->precondition(solve, p_, p_room_);
      this->multiply(solve, p_step, v_);
      const double v_norm = update(v_, 1, {}, &shadow_);
      if (!std::isfinite(v_norm)) return {not_finite};
      if (is_null(solve, v_norm / p_norm)) return this->singular(solve);
      if (is_noise(rho, r_norm) || is_noise(combine_.product(0), v_norm)) return break_down(is_first);
      const Coefficient alpha = rho / combine_.product(0);
      r_norm = update(r_, 1, {{-alpha, v_}});
      if (is_done(r_norm)) {
        advance(solve, {{alpha, p_step}});
        solve.count_iteration(this->estimate(r_norm));
        return this->outcome();
      }

      const Vector r_step = this->precondition(solve, r_, r_room_);
      this->multiply(solve, r_step, t_);
      const double t_norm = update(t_, 1, {}, &r_);
      if (!std::isfinite(t_norm)) return {not_finite};
      if (is_null(solve, t_norm / r_norm)) return this->singular(solve);
      const Coefficient omega = stabiliser(std::conj(combine_.product(0)) / (t_norm * r_norm)) * (r_norm / t_norm);
      advance(solve, {{alpha, p_step}, {omega, r_step}});
      r_norm = update(r_, 1, {{-omega, t_}}, &shadow_);
      const Coefficient last_rho = std::exchange(rho, combine_.product(0));
      const double error = this->estimate(r_norm);
      solve.count_iteration(error);
      solve.offer(plain(solve.x()), error);
      if (is_done(r_norm)) return this->outcome();
      if (r_norm * epsilon > first_norm) return break_down(is_first);  // Rounding now hides the first residual.

      const Coefficient beta = rho / last_rho * (alpha / omega);
      p_norm = update(p_, beta, {{1, r_}, {-beta * omega, v_}});
    }
    return {out_of_iterations};
  }

 private:
  static constexpr double epsilon = Solve::epsilon;

  struct Term {
    Coefficient factor;
    const Vector& vector;
  };

  /// Up to two terms, as a Combination takes them.
  struct Terms {
    Terms(std::initializer_list<Term> terms, double scale = 1) {
      for (const Term& term : terms) {
        vectors[count] = term.vector.data();
        factors[count++] = term.factor * scale;
      }
    }

    const void* vectors[2] = {};
    Coefficient factors[2];
    int count = 0;
  };

  /// Sets w to own * w plus the terms, takes its inner product with the probe, and returns its norm.
  double update(const Vector& w, Coefficient own, std::initializer_list<Term> added, const Vector* probe = nullptr) {
    const Terms terms(added);
    const void* const probed = probe == nullptr ? nullptr : probe->data();
    return combine_({w.data(), own, {terms.vectors, terms.count}, terms.factors, {&probed, probe == nullptr ? 0 : 1}});
  }

  void advance(Solve& solve, std::initializer_list<Term> steps) {
    const Terms terms(steps, this->x_per_z());
    combine_.update({solve.x().data(), 1, {terms.vectors, terms.count}, terms.factors});
  }

  /// Takes its inner product with r, and returns its norm.
  double choose_shadow() {
    if (breakdowns_ == 0) return update(shadow_, 0, {{1, r_}}, &r_);
    Kokkos::parallel_for("pyknos::noise", over<Compressed>(shadow_.size()),
                         FillWithNoise<typename Compressed::value_type>{shadow_.data(), breakdowns_});
    return update(shadow_, 1, {}, &r_);
  }

  /// Takes |A z| / |v| for the z of some v.
  bool is_null(Solve& solve, double gain) {
    const double greatest = this->see_gain(gain);
    return gain == 0 || (gain < 8 * epsilon * greatest && solve.operators().spectrum_is_trusted());
  }

  /// The cosine between t and r gives the least residual. The next step divides by it, so one near zero is replaced.
  static Coefficient stabiliser(Coefficient cosine) { return std::abs(cosine) < std::sqrt(epsilon) ? 0.7 : cosine; }

  /// It gives up if even a random shadow vector has allowed no step.
  Outcome break_down(bool is_first_step) {
    if (breakdowns_++ > 0 && is_first_step) return {Failure{SolveStatus::breakdown, SolveCause::stagnation}};
    return {};
  }

  Vector shadow_, p_, v_, t_;
  Vector p_room_, r_room_;  ///< For p and r once they are preconditioned.
  int breakdowns_ = 0;
};

}  // namespace pyknos::detail
