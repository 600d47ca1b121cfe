#pragma once

#include <cmath>

namespace pyknos::detail {

/// A double with an exponent of its own, since the product of two doubles may lie far outside their range.
class Wide {
 public:
  /// value * 2^exponent
  explicit Wide(double value = 0, int exponent = 0) {
    fraction_ = std::isfinite(value) ? std::frexp(value, &exponent_) : value;
    if (std::isfinite(value) && value != 0) exponent_ += exponent;
  }

  /// The magnitude is below 2^exponent(), and at least half of that.
  int exponent() const { return exponent_; }
  int sign() const { return (fraction_ > 0 ? 1 : 0) - (fraction_ < 0 ? 1 : 0); }
  bool is_zero() const { return fraction_ == 0; }
  bool is_finite() const { return std::isfinite(fraction_); }

  Wide times_power_of_two(int power) const { return Wide(fraction_, exponent_ + power); }

  Wide sqrt() const {
    const int odd = exponent_ % 2;
    return Wide(std::sqrt(std::ldexp(fraction_, odd)), (exponent_ - odd) / 2);
  }

  friend Wide operator/(Wide a, Wide b) { return Wide(a.fraction_ / b.fraction_, a.exponent_ - b.exponent_); }

  /// a / b, which becomes zero or infinity if a double cannot hold it.
  friend double ratio(Wide a, Wide b) { return std::ldexp(a.fraction_ / b.fraction_, a.exponent_ - b.exponent_); }

 private:
  double fraction_;
  int exponent_ = 0;
};

}  // namespace pyknos::detail
