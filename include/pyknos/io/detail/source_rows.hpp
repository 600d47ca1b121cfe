#pragma once

#include <pyknos/core/detail/input/crs_input.hpp>
#include <pyknos/io/detail/matrix_source.hpp>

namespace pyknos::detail {

/// A source as an encoder's input, so that it can be compressed without becoming a CrsMatrix first.
CrsInput rows_of(const std::shared_ptr<const MatrixSource>& source, ScalarKind scalar);

}  // namespace pyknos::detail
