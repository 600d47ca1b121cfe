/// Turning a compressed matrix back into rows, on the host.
#pragma once

#include <pyknos/core/detail/crs_input.hpp>
#include <pyknos/formats/detail/layout.hpp>

#include <functional>

namespace pyknos::detail {

/// Calls f with the sorted rows of each chunk, on several threads at once.
void for_each_block(const Encoding& matrix, const std::function<void(std::int64_t chunk, const RowBlock&)>& f);

/// Throws unless a canonical matrix has its entries where the compressed one has.
void check_same_pattern(const Encoding& matrix, const CrsInput& input);

}  // namespace pyknos::detail
