/// The recurrence of conjugate gradients, and the vectors that it works on.
#pragma once

#include <pyknos/solvers/detail/krylov/is_hermitian.hpp>
#include <pyknos/solvers/detail/krylov/recurrence.hpp>
#include <pyknos/solvers/detail/krylov/spectrum_estimate.hpp>

#include <set>

namespace pyknos::detail {

/// The codings other than `plain` that some vector has.
inline std::set<ValueCoding> packed_codings(const VectorStorage& storage) {
  std::set<ValueCoding> codings{storage.b, storage.x, storage.r, storage.z, storage.d, storage.ad};
  codings.erase(ValueCoding::plain);
  return codings;
}

template <class Compressed>
class CgRecurrence final : public Recurrence<Compressed> {
  using Base = Recurrence<Compressed>;
  using Scalar = typename Compressed::value_type;
  using Vector = VectorOf<Compressed>;
  using ConstVector = ConstVectorOf<Compressed>;
  using Base::epsilon, Base::new_vector, Base::scale_, Base::system;

 public:
  CgRecurrence(const char* caller, const Compressed& matrix, const VectorStorage& storage) : Base(caller, matrix) {
    if (storage.b != ValueCoding::plain) stored_b_ = allocate(storage.b, storage.loss);
    if (storage.x != ValueCoding::plain) stored_x_ = allocate(storage.x, storage.loss);
    r_ = allocate(storage.r, storage.loss);
    z_ = allocate(storage.z, storage.loss);
    d_ = allocate(storage.d, storage.loss);
    ad_ = allocate(storage.ad, storage.loss);
    // The matrix and the preconditioner take plain vectors, so packed ones pass through these.
    if (r_.packed || d_.packed) input_ = new_vector();
    if (z_.packed || ad_.packed) output_ = new_vector();
    if (packed_codings(storage).count(ValueCoding::single) != 0)
      this->safe_exponent_ = std::numeric_limits<float>::max_exponent / 4;
  }

  void reset() override {
    spectrum_ = SpectrumEstimate(epsilon);
    z_power_.reset();
  }

  ExtendedDouble residual(const ConstVector& x) override { return residual_for(this->b_, x); }
  Operand r() const override { return r_; }

  Outcome run() override {
    if (stored_b_.packed) {
      system.engine.run(operation::Copy(), stored_b_, this->b_);
      residual_for(stored_b_, this->x_);
    }
    if (stored_x_.packed) system.engine.run(operation::Copy(), stored_x_, this->x_);
    const std::optional<Failure> failure = iterate(stored_x_.packed ? Operand(stored_x_) : Operand(this->x_));
    if (stored_x_.packed) system.engine.run(operation::Copy(), this->x_, stored_x_);
    return {failure, /*expects_halving=*/true};
  }

  bool looks_singular() const override { return spectrum_.is_singular(); }
  bool always_descends() const override { return true; }  // In the energy norm.

  SolveCause likely_cause(Failure failure) override {
    if (!is_hermitian(system.matrix())) return SolveCause::not_hermitian;
    const bool was_slow = failure.cause == SolveCause::slow_convergence;
    if (was_slow ? spectrum_.is_nearly_singular() && system.spectrum_is_trusted()
                 : spectrum_.is_singular() && failure.status != SolveStatus::stalled)
      return SolveCause::singular;
    return failure.cause;
  }

 private:
  static constexpr double near_underflow = epsilon < 1e-10 ? 1e-160 : 1e-28;  ///< For a residual that starts near 1.

  /// Either plain or packed.
  struct StoredVector {
    Vector view{};
    std::shared_ptr<PackedVector> packed{};

    operator Operand() const { return {view, packed.get()}; }
  };

  /// Goes on from r until the recurrence converges, or returns what ended it.
  std::optional<Failure> iterate(const Operand& x) {
    double error = this->best_error_;
    const auto failure_of = [&](SolveCause cause) -> Failure {
      // A recurrence that has fallen this far is noise, through no fault of the matrix.
      if (error < epsilon * epsilon) return lost_in_rounding;
      return {cause == SolveCause::non_finite ? SolveStatus::non_finite : SolveStatus::breakdown, cause};
    };
    for (ExtendedDouble last_rz, rr; this->has_iterations_left();) {
      const ExtendedDouble rz = scale_z(precondition(rr));
      const double beta = last_rz.is_zero() ? 0 : ratio(rz, last_rz);
      last_rz = rz;
      if (const SolveCause cause = spectrum_.check_residual(rz, beta); cause != SolveCause::none)
        return failure_of(cause);
      const ExtendedDouble dad = update_direction(beta);
      if (const SolveCause cause = spectrum_.check_direction(dad); cause != SolveCause::none)
        return failure_of(system.engine.norm(ad_).is_zero() ? SolveCause::singular : cause);
      if (spectrum_.is_singular() && system.spectrum_is_trusted()) return failure_of(SolveCause::singular);

      const double squares = system.engine.run(operation::UpdateSolution{ratio(rz, dad)}, x, r_, d_, ad_);
      rr = system.engine.finish_dot(squares, r_, r_);
      const auto residuals = this->residuals_of_r(rr.sqrt());
      error = residuals.error;
      this->count_iteration(residuals.relative);
      this->save_if_best(x, error);
      if (error <= this->tolerance()) return std::nullopt;
      if (error < near_underflow) return failure_of(SolveCause::rounding);
    }
    return out_of_iterations;
  }

  ExtendedDouble residual_for(const Operand& b, const ConstVector& x) {
    return system.residual(r_, b, x, ad_.packed ? output_ : ad_.view);
  }

  /// Sets z from r, and returns (r, z). `rr` is (r, r) as the last iteration found it, or zero before the first.
  ExtendedDouble precondition(ExtendedDouble rr) {
    latest_z_ = system.is_preconditioned() ? &z_ : &r_;
    if (system.has_jacobi()) return system.engine.finish_dot(system.apply_jacobi(r_, z_), r_, z_);
    if (system.is_preconditioned()) {
      with_plain_vectors(r_, z_, [&](const ConstVector& r, const Vector& z) { system.precondition(r, z); });
    } else if (!rr.is_zero() && !r_.packed) {  // Packing has rounded r since its norm was taken.
      return rr;
    }
    return system.engine.dot(r_, *latest_z_);
  }

  /// The vector z should be about as large as A^-1 r, or A d could overflow or underflow. Without a preconditioner it
  /// is as large as r. A power of two changes none of the iterates. Takes (r, z), and returns it for the z that will be
  /// used.
  ExtendedDouble scale_z(ExtendedDouble rz) {
    if (!z_power_) {
      const int wanted = (scale_.x / scale_.b).exponent();
      z_power_ = this->power_if_needed(wanted - (rz / system.engine.dot(r_, r_)).exponent());
    }
    if (*z_power_ == 0) return rz;
    system.engine.run(operation::Scale{*z_power_}, z_, *latest_z_);
    latest_z_ = &z_;
    return rz.times_power_of_two(*z_power_);
  }

  /// Sets d = z + beta d, and returns (d, A d).
  ExtendedDouble update_direction(double beta) {
    beta == 0 ? system.engine.run(operation::Copy(), d_, *latest_z_)
              : system.engine.run(operation::UpdateDirection{beta}, d_, *latest_z_);
    if (!d_.packed && !ad_.packed) return system.multiply_and_dot(d_.view, ad_.view);
    with_plain_vectors(d_, ad_, [&](const ConstVector& d, const Vector& ad) { system.multiply(d, ad); });
    return system.engine.dot(d_, ad_);
  }

  StoredVector allocate(ValueCoding coding, const LossOptions& loss) const {
    if (coding == ValueCoding::plain) return {new_vector()};
    if (!runs_on_host<typename Compressed::execution_space>) fail("pyknos::Cg: a GPU needs plain vectors");
    return {{}, std::make_shared<PackedVector>(scalar_kind<Scalar>, system.rows(), coding, loss)};
  }

  /// Calls f(in, out) with plain vectors.
  template <class F>
  void with_plain_vectors(const StoredVector& in, const StoredVector& out, const F& f) {
    if (in.packed) system.engine.run(operation::Copy(), input_, in);
    f(ConstVector(in.packed ? input_ : in.view), out.packed ? output_ : out.view);
    if (out.packed) system.engine.run(operation::Copy(), out, output_);
  }

  StoredVector stored_b_, stored_x_;  ///< A plain b or x stays in the user's memory.
  StoredVector r_, z_, d_, ad_;
  Vector input_, output_;
  const StoredVector* latest_z_ = nullptr;  ///< z, or r itself if there is no preconditioner.
  SpectrumEstimate spectrum_{epsilon};
  std::optional<int> z_power_;
};

}  // namespace pyknos::detail
