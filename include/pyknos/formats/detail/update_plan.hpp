#pragma once

#include <pyknos/formats/detail/layout.hpp>

namespace pyknos::detail {

/// Knows where a compressed matrix keeps each value of a canonical matrix with the same pattern. Both functions take
/// that matrix's array of values, and run on the host's threads.
class UpdatePlan {
 public:
  virtual ~UpdatePlan() = default;

  /// Whether the matrix can take these values with no change to its indices or its size.
  virtual bool fits(const Encoding& matrix, const void* values) const = 0;

  /// Writes values that fit to `data`, which is where the matrix's bytes are.
  virtual void write(const Encoding& matrix, const void* values, std::uint8_t* data) const = 0;
};

}  // namespace pyknos::detail
