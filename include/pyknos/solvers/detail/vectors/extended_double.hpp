#pragma once

#include <cmath>

namespace pyknos::detail {

/// A double with an exponent of its own, since the product of two doubles may lie far outside their range.
class ExtendedDouble {
 public:
  /// value * 2^exponent
  explicit ExtendedDouble(double value = 0, int exponent = 0) {
    fraction_ = std::isfinite(value) ? std::frexp(value, &exponent_) : value;
    if (std::isfinite(value) && value != 0) exponent_ += exponent;
  }

  /// The magnitude is below 2^exponent(), and at least half of that.
  int exponent() const { return exponent_; }
  int sign() const { return (fraction_ > 0 ? 1 : 0) - (fraction_ < 0 ? 1 : 0); }
  bool is_zero() const { return fraction_ == 0; }
  bool is_finite() const { return std::isfinite(fraction_); }

  ExtendedDouble times_power_of_two(int power) const { return ExtendedDouble(fraction_, exponent_ + power); }

  ExtendedDouble sqrt() const {
    const int odd = exponent_ % 2;
    return ExtendedDouble(std::sqrt(std::ldexp(fraction_, odd)), (exponent_ - odd) / 2);
  }

  friend ExtendedDouble operator/(ExtendedDouble a, ExtendedDouble b) {
    return ExtendedDouble(a.fraction_ / b.fraction_, a.exponent_ - b.exponent_);
  }

  /// a / b, which becomes zero or infinity if a double cannot hold it.
  friend double ratio(ExtendedDouble a, ExtendedDouble b) {
    return std::ldexp(a.fraction_ / b.fraction_, a.exponent_ - b.exponent_);
  }

 private:
  double fraction_;
  int exponent_ = 0;
};

}  // namespace pyknos::detail
