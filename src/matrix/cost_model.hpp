#pragma once

#include <pyknos/matrix/detail/choice.hpp>

namespace pyknos::detail {

/// What a lossless format costs besides its bytes, in the time that streaming a byte takes.
struct FormatCosts {
  Format format;
  ValueCoding values;
  double per_entry;
  double per_row;
  double setup_per_entry;
};

/// The candidates of the automatic choice, CSR first.
const std::vector<FormatCosts>& candidate_costs(bool for_gpu);

/// The time of one multiplication, which is the shortest that it can be if `bytes` is 0.
double multiply_time(const FormatCosts& costs, const CrsInput& input, double bytes);

}  // namespace pyknos::detail
