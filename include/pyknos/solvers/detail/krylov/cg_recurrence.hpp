/// The recurrence of conjugate gradients, and the vectors that it works on.
#pragma once

#include <pyknos/solvers/detail/krylov/column_solve.hpp>
#include <pyknos/solvers/detail/krylov/spectrum_watch.hpp>

namespace pyknos::detail {

template <class Compressed>
class CgRecurrence final : public Recurrence<Compressed> {
  using Scalar = typename Compressed::value_type;
  using Vector = VectorOf<Compressed>;
  using ConstVector = ConstVectorOf<Compressed>;
  using Solve = ColumnSolve<Compressed>;

 public:
  CgRecurrence(std::int64_t rows, const VectorStorage& storage) : rows_(rows) {
    b_ = keep(storage.b, storage.loss, false);
    x_ = keep(storage.x, storage.loss, false);
    r_ = keep(storage.r, storage.loss);
    z_ = keep(storage.z, storage.loss);
    d_ = keep(storage.d, storage.loss);
    ad_ = keep(storage.ad, storage.loss);
    // The matrix and the preconditioner take plain vectors, so packed ones pass through these.
    if (r_.packed || d_.packed) input_ = new_vector();
    if (z_.packed || ad_.packed) output_ = new_vector();
  }

  void reset() override {
    watch_ = SpectrumWatch(epsilon);
    z_power_.reset();
  }

  Wide residual(Solve& solve, const ConstVector& x) override { return residual_for(solve, plain(solve.b()), x); }
  Operand r() const override { return r_.operand(); }

  Outcome run(Solve& solve) override {
    auto& pass = solve.operators().pass;
    if (b_.packed) {
      pass(operation::Copy(), b_.operand(), plain(solve.b()));
      residual_for(solve, b_.operand(), solve.x());
    }
    if (x_.packed) pass(operation::Copy(), x_.operand(), plain(solve.x()));
    const std::optional<Failure> failure = iterate(solve, x_.packed ? x_.operand() : plain(solve.x()));
    if (x_.packed) pass(operation::Copy(), plain(solve.x()), x_.operand());
    return {failure, /*promises_halving=*/true};
  }

  bool looks_singular() const override { return watch_.is_singular(); }
  bool always_descends() const override { return true; }  // In the energy norm.

  SolveCause likely_cause(Solve& solve, Failure failure) override {
    if (!is_hermitian(solve.operators().matrix())) return SolveCause::not_hermitian;
    const bool was_slow = failure.cause == SolveCause::slow_convergence;
    if (was_slow ? watch_.is_nearly_singular() && solve.operators().spectrum_is_trusted()
                 : watch_.is_singular() && failure.status != SolveStatus::stalled)
      return SolveCause::singular;
    return failure.cause;
  }

 private:
  static constexpr double epsilon = Solve::epsilon;
  static constexpr double near_underflow = epsilon < 1e-10 ? 1e-160 : 1e-28;  ///< For a residual that starts near 1.

  struct Kept {
    Vector view{};
    std::shared_ptr<PackedVector> packed{};

    Operand operand() const { return {view.data(), packed.get()}; }
  };

  /// Goes on from r until the recurrence converges, or returns what ended it.
  std::optional<Failure> iterate(Solve& solve, const Operand& x) {
    Operators<Compressed>& operators = solve.operators();
    auto& pass = operators.pass;
    double error = solve.best_error();
    const auto failure_of = [&](SolveCause cause) -> Failure {
      // A recurrence that has fallen this far is noise, through no fault of the matrix.
      if (error < epsilon * epsilon) return lost_in_rounding;
      return {cause == SolveCause::non_finite ? SolveStatus::non_finite : SolveStatus::breakdown, cause};
    };
    for (Wide last_rz; solve.has_iterations_left();) {
      const Wide rz = in_range(solve, precondition(operators));
      const double beta = last_rz.is_zero() ? 0 : ratio(rz, last_rz);
      last_rz = rz;
      if (const SolveCause cause = watch_.see_residual(rz, beta); cause != SolveCause::none) return failure_of(cause);
      const Wide dad = turn(operators, beta);
      if (const SolveCause cause = watch_.see_direction(dad); cause != SolveCause::none)
        return failure_of(pass.norm(ad_.operand()).is_zero() ? SolveCause::singular : cause);
      if (watch_.is_singular() && operators.spectrum_is_trusted()) return failure_of(SolveCause::singular);

      const double squares = pass(operation::Step{ratio(rz, dad)}, x, r(), d_.operand(), ad_.operand());
      const auto residuals = solve.residuals_of_r(pass.dot_from(squares, r(), r()).sqrt());
      error = residuals.error;
      solve.count_iteration(residuals.relative);
      solve.offer(x, error);
      if (error <= solve.tolerance()) return std::nullopt;
      if (error < near_underflow) return failure_of(SolveCause::rounding);
    }
    return out_of_iterations;
  }

  Wide residual_for(Solve& solve, const Operand& b, const ConstVector& x) {
    return solve.operators().residual(r(), b, x, ad_.packed ? output_ : ad_.view);
  }

  /// Sets z from r, and returns (r, z).
  Wide precondition(Operators<Compressed>& operators) {
    latest_z_ = operators.is_preconditioned() ? z_.operand() : r();
    if (operators.divides()) return operators.pass.dot_from(operators.divide(r(), latest_z_), r(), latest_z_);
    if (operators.may_vary())
      through(operators, r_, z_, [&](const ConstVector& in, const Vector& out) { operators.precondition(in, out); });
    return operators.pass.dot(r(), latest_z_);
  }

  /// z should be about as large as A^-1 r, or A d could overflow or underflow. Without a preconditioner it is as large
  /// as r. A power of two changes none of the iterates. Takes (r, z), and returns it for the z that will be used.
  Wide in_range(Solve& solve, Wide rz) {
    auto& pass = solve.operators().pass;
    if (!z_power_) {
      const int wanted = (solve.scale().x / solve.scale().b).exponent();
      z_power_ = solve.if_unsafe(wanted - (rz / pass.dot(r(), r())).exponent());
    }
    if (*z_power_ == 0) return rz;
    pass(operation::Rescale{*z_power_}, z_.operand(), latest_z_);
    latest_z_ = z_.operand();
    return rz.times_power_of_two(*z_power_);
  }

  /// Sets d = z + beta d, and returns (d, A d).
  Wide turn(Operators<Compressed>& operators, double beta) {
    auto& pass = operators.pass;
    beta == 0 ? pass(operation::Copy(), d_.operand(), latest_z_) : pass(operation::Turn{beta}, d_.operand(), latest_z_);
    if (!d_.packed && !ad_.packed) return operators.multiply_and_dot(d_.view, ad_.view);
    through(operators, d_, ad_, [&](const ConstVector& d, const Vector& ad) { operators.multiply(d, ad); });
    return pass.dot(d_.operand(), ad_.operand());
  }

  Vector new_vector() const { return Vector("pyknos::cg", rows_); }

  Kept keep(ValueCoding coding, const LossOptions& loss, bool own_memory = true) const {
    if (coding == ValueCoding::plain) return {own_memory ? new_vector() : Vector()};
    if (!runs_on_host<typename Compressed::execution_space>) fail("pyknos::Cg: a GPU needs plain vectors");
    return {{}, std::make_shared<PackedVector>(scalar_kind<Scalar>, rows_, coding, loss)};
  }

  /// Calls f(in, out) with plain vectors.
  template <class F>
  void through(Operators<Compressed>& operators, const Kept& in, const Kept& out, const F& f) {
    if (in.packed) operators.pass(operation::Copy(), plain(input_), in.operand());
    f(ConstVector(in.packed ? input_ : in.view), out.packed ? output_ : out.view);
    if (out.packed) operators.pass(operation::Copy(), out.operand(), plain(output_));
  }

  std::int64_t rows_;
  Kept b_, x_, r_, z_, d_, ad_;
  Vector input_, output_;
  Operand latest_z_{};  ///< z, or r itself if there is no preconditioner.
  SpectrumWatch watch_{epsilon};
  std::optional<int> z_power_;
};

}  // namespace pyknos::detail
