#pragma once

#include <pyknos/formats/detail/encoder.hpp>

namespace pyknos::detail {

/// Encodes a canonical matrix as the options ask, choosing the format if they leave that open.
Draft choose_and_encode(const CrsInput& input, const Options& options);

}  // namespace pyknos::detail
