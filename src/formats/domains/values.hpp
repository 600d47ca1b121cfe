/// Filling a domain with values, both when it is made and when it is updated.
#pragma once

#include <pyknos/formats/detail/domains/bytes.hpp>
#include <pyknos/graph/detail/pattern.hpp>

namespace pyknos::detail::domains {

/// The entry of the canonical matrix that each value of a domain comes from, or no_entry for padding. The values in
/// runs of pairs have a mirror too, which on the diagonal is the value itself.
struct Sources {
  std::vector<std::uint32_t> values, mirrors;
};

/// What a domain needs to hold the mirror images of some values.
struct Needs {
  bool deltas = false;
  std::uint32_t exceptions = 0;
};

Needs find_needs(const Sources& sources, ScalarKind scalar, const void* values);

/// The size of a domain's part of the values.
std::int64_t value_bytes(const DomainHeader& header, ScalarKind scalar);

/// Fills that part. The header must meet the values' needs.
void write_values(const Sources& sources, ScalarKind scalar, const void* values, const DomainHeader& header,
                  std::uint8_t* part);

}  // namespace pyknos::detail::domains
