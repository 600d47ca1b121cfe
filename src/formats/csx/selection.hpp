#pragma once

#include "detection.hpp"

namespace pyknos::detail::csx {

/// The directions to take from the chunks of a partition, in order, each with the strides that are common enough.
struct Step {
  Direction direction;
  std::vector<int> strides;
};
using Plan = std::vector<Step>;

/// Partitions have about this many entries, whatever the number of threads.
inline constexpr std::int64_t partition_entries = std::int64_t{1} << 21;

/// A plan for each partition, by the thesis's greedy selection on a few windows of it.
std::vector<Plan> select_substructures(const CrsInput& input, CsxVariant variant);

}  // namespace pyknos::detail::csx
