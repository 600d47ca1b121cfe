#pragma once

#include "breakdown.hpp"
#include "report.hpp"

#include <pyknos/core/detail/input/crs_input.hpp>

namespace pyknos::cli {

/// Sentences on a matrix's symmetry, blocks and numbering, and on what the chosen format makes of them.
Record findings_of(const detail::CrsInput& rows, const Breakdown& chosen);

}  // namespace pyknos::cli
