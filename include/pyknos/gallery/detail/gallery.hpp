#pragma once

#include <pyknos/io/detail/matrix_source.hpp>

#include <memory>
#include <string_view>

namespace pyknos::detail {

/// What tells a generated matrix from a file on the command line.
inline constexpr std::string_view gallery_prefix = "gen:";

std::unique_ptr<MatrixSource> generate_source(std::string_view spec, const IndexRange& range);

}  // namespace pyknos::detail
