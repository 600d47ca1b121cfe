/// Checks for a matrix that comes from outside. Once both pass, no kernel reads or writes out of bounds.
#pragma once

#include <pyknos/formats/detail/layout.hpp>

namespace pyknos::detail {

/// Throws unless the fields go together. The sections' sizes must not be negative or near overflow.
void validate_layout(const Layout& layout);

/// Throws unless the bytes of a valid layout make sense, which it learns by decoding them with checks.
void validate_bytes(const Encoding& matrix);

}  // namespace pyknos::detail
