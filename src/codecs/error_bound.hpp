#pragma once

#include <pyknos/codecs/coding.hpp>

#include <algorithm>
#include <cmath>
#include <limits>

namespace pyknos::detail {

inline bool has_error_bound(const LossOptions& options) { return options.absolute_error || options.relative_error; }

/// How far from a finite value the bounds allow its stored form to be.
inline double allowed_error(const LossOptions& options, double value) {
  constexpr double any = std::numeric_limits<double>::infinity();
  return std::min(options.absolute_error.value_or(any),
                  options.relative_error ? *options.relative_error * std::abs(value) : any);
}

}  // namespace pyknos::detail
