#pragma once

#include <pyknos/formats/detail/layout.hpp>

namespace pyknos::detail {

/// The links of a plan (see matrix/detail/update/value_links.hpp), of 4 or 8 bytes each.
struct ValueLinks {
  const void* links;
  int link_bytes;
  bool rounds;
  bool has_conditions;  ///< If not, any values fit.
};

/// Knows where a compressed matrix keeps each value of a canonical matrix with the same pattern. Both functions take
/// that matrix's array of values, and run on the host's threads.
class UpdatePlan {
 public:
  virtual ~UpdatePlan() = default;

  /// Whether the matrix can take these values with no change to its indices or its size.
  virtual bool fits(const Encoding& matrix, const void* values) const = 0;

  /// Writes values that fit to `data`, which is where the matrix's bytes are.
  virtual void write(const Encoding& matrix, const void* values, std::uint8_t* data) const = 0;

  /// A plan that has links can be followed on a GPU too.
  virtual std::optional<ValueLinks> links() const { return std::nullopt; }
};

}  // namespace pyknos::detail
