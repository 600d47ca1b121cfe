/// Compressing for the default execution space, for files that do not include Kokkos.
#pragma once

#include "input.hpp"

namespace pyknos::cli {

detail::Request request_for(const Options& options);

/// What `compress` makes of a matrix, readable on the host.
std::shared_ptr<const detail::Encoding> encoded(Input& input, const Options& options);

}  // namespace pyknos::cli
