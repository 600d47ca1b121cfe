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
  using Base::epsilon, Base::r_, Base::system;

 public:
  BiCgStabRecurrence(const char* caller, const Compressed& matrix) : Base(caller, matrix) {
    for (Vector* vector : {&shadow_, &p_, &v_, &t_}) this->allocated(*vector);
  }

  void reset() override {
    Base::reset();
    breakdowns_ = 0;
  }

  Outcome run() override {
    const double first_norm = this->start(r_);
    const auto is_done = [&](double norm) { return this->meets_goal(norm) || norm < epsilon * first_norm; };
    double r_norm = first_norm;
    const double shadow_norm = choose_shadow();
    const auto is_noise = [&](Coefficient product, double norm) {
      return std::abs(product) * std::sqrt(static_cast<double>(r_.size())) <= epsilon * shadow_norm * norm;
    };
    Coefficient rho = std::conj(system.engine.inner_product(0));
    double p_norm = update(p_, 0, {{r_.data()}});

    for (bool is_first = true; this->has_iterations_left(); is_first = false) {
      if (this->stagnates()) return {stagnated};
      const Vector p_step = this->precondition(p_, p_buffer_);
      this->multiply(p_step, v_);
      const double v_norm = update(v_, 1, {}, shadow_);
      if (!std::isfinite(v_norm)) return {not_finite};
      if (is_null_vector(v_norm / p_norm)) return this->singular();
      if (is_noise(rho, r_norm) || is_noise(system.engine.inner_product(0), v_norm)) return break_down(is_first);
      const Coefficient alpha = rho / system.engine.inner_product(0);
      r_norm = update(r_, 1, {{v_.data(), -alpha}});
      if (is_done(r_norm)) {
        update_x({{p_step.data(), alpha * this->x_per_z()}});
        this->count_iteration(this->estimate(r_norm));
        return this->outcome();
      }

      const Vector r_step = this->precondition(r_, r_buffer_);
      this->multiply(r_step, t_);
      const double t_norm = update(t_, 1, {}, r_);
      if (!std::isfinite(t_norm)) return {not_finite};
      if (is_null_vector(t_norm / r_norm)) return this->singular();
      const Coefficient omega =
          safe_cosine(std::conj(system.engine.inner_product(0)) / (t_norm * r_norm)) * (r_norm / t_norm);
      update_x({{p_step.data(), alpha * this->x_per_z()}, {r_step.data(), omega * this->x_per_z()}});
      r_norm = update(r_, 1, {{t_.data(), -omega}}, shadow_);
      const Coefficient last_rho = std::exchange(rho, system.engine.inner_product(0));
      const double error = this->estimate(r_norm);
      this->count_iteration(error);
      this->save_if_best(this->x_, error);
      if (is_done(r_norm)) return this->outcome();
      if (r_norm * epsilon > first_norm) return break_down(is_first);  // Rounding now hides the first residual.

      const Coefficient beta = rho / last_rho * (alpha / omega);
      p_norm = update(p_, beta, {{r_.data()}, {v_.data(), -beta * omega}});
    }
    return {out_of_iterations};
  }

 private:
  /// Sets w to beta * w plus the terms, takes its inner product with `other` if there is one, and returns its norm.
  double update(const Vector& w, Coefficient beta, std::initializer_list<Term> terms, const Vector& other = {}) {
    const Term dot_with{other.data()};
    const TermList others{&dot_with, other.data() == nullptr ? 0 : 1};
    return system.engine.combine({"pyknos::bicgstab::update", w.data(), beta, list_of(terms), others});
  }

  void update_x(std::initializer_list<Term> terms) {
    system.engine.update({"pyknos::bicgstab::update_x", this->x_.data(), 1, list_of(terms)});
  }

  static TermList list_of(std::initializer_list<Term> terms) { return {terms.begin(), static_cast<int>(terms.size())}; }

  /// Sets the shadow vector, takes its inner product with r, and returns its norm.
  double choose_shadow() {
    if (breakdowns_ == 0) return update(shadow_, 0, {{r_.data()}}, r_);
    Kokkos::parallel_for("pyknos::noise", over<Compressed>(shadow_.size()),
                         FillWithNoise<typename Compressed::value_type>{shadow_.data(), breakdowns_});
    return update(shadow_, 1, {}, r_);
  }

  /// Whether the preconditioned v is a null vector z, given |A z| / |v|.
  bool is_null_vector(double quotient) {
    const double greatest = this->estimate_norm(quotient);
    return quotient == 0 || (quotient < 8 * epsilon * greatest && system.spectrum_is_trusted());
  }

  /// The cosine between t and r gives the least residual, but the next step divides by it, so it must not be near 0.
  static Coefficient safe_cosine(Coefficient cosine) { return std::abs(cosine) < std::sqrt(epsilon) ? 0.7 : cosine; }

  /// Gives up if even a random shadow vector has allowed no step.
  Outcome break_down(bool is_first_step) {
    if (breakdowns_++ > 0 && is_first_step) return {Failure{SolveStatus::breakdown, SolveCause::stagnation}};
    return {};
  }

  Vector shadow_, p_, v_, t_;
  Vector p_buffer_, r_buffer_;  ///< For p and r once they are preconditioned.
  int breakdowns_ = 0;
};

}  // namespace pyknos::detail
