#pragma once

#include <pyknos/solvers/cg_options.hpp>
#include <pyknos/solvers/detail/vectors/extended_double.hpp>

#include <algorithm>
#include <limits>

namespace pyknos::detail {

/// What CG's scalars tell about the matrix A and the preconditioner M^-1, at no cost.
///
/// Both must be definite, of either sign, so (r, z) and (d, A d) must each keep the sign that they start with. The
/// quotient (d, A d) / (d, M d) lies between the least and the greatest eigenvalue of M^-1 A, and so does 1 / alpha. If
/// the first is as small as the rounding errors of the second, d is a null vector of A.
class SpectrumEstimate {
 public:
  /// `epsilon` is that of the scalar type.
  explicit SpectrumEstimate(double epsilon) : epsilon_(epsilon) {}

  /// Takes (r, z), and beta, which is 0 for the first direction. Returns the cause if CG cannot go on.
  SolveCause check_residual(ExtendedDouble rz, double beta) {
    if (!rz.is_finite()) return SolveCause::non_finite;
    rz_ = rz;
    length_ = 1 + beta * length_;  // Since z is M-orthogonal to the last d.
    return keeps_sign(rz, sign_of_rz_) ? SolveCause::none : SolveCause::indefinite_preconditioner;
  }

  /// Takes (d, A d). Returns the cause if CG cannot go on.
  SolveCause check_direction(ExtendedDouble dad) {
    if (!dad.is_finite()) return SolveCause::non_finite;
    const double inverse_alpha = std::abs(ratio(dad, rz_));
    greatest_ = std::max(greatest_, inverse_alpha);
    least_ = std::min(least_, inverse_alpha / length_);
    if (keeps_sign(dad, sign_of_dad_)) return SolveCause::none;
    return is_singular() ? SolveCause::singular : SolveCause::indefinite;
  }

  /// Whether a direction was a null vector, to rounding.
  bool is_singular() const { return least_ < 8 * epsilon_ * greatest_; }

  /// Whether the directions were approaching a null vector.
  bool is_nearly_singular() const { return least_ < std::pow(epsilon_, 0.75) * greatest_; }

 private:
  static bool keeps_sign(ExtendedDouble product, int& sign) {
    if (sign == 0) sign = product.sign();
    return sign != 0 && product.sign() == sign;
  }

  double epsilon_;
  ExtendedDouble rz_;
  double length_ = 0;  ///< (d, M d) / (r, z)
  double least_ = std::numeric_limits<double>::infinity();
  double greatest_ = 0;
  int sign_of_rz_ = 0;
  int sign_of_dad_ = 0;
};

}  // namespace pyknos::detail
