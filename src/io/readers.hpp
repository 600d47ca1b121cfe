#pragma once

#include "header.hpp"
#include "lines.hpp"

namespace pyknos::detail {

/// Reads a file of any kind.
std::unique_ptr<MatrixSource> read_stream(StreamPtr stream, const ReadLimits& limits, const IndexRange& range);

std::unique_ptr<MatrixSource> read_matrix_market(Lines& lines, const ReadLimits& limits, const IndexRange& range);

/// Harwell-Boeing, and Rutherford-Boeing which is nearly the same, have no mark but the look of their header.
bool looks_like_boeing(std::string_view head);
std::unique_ptr<MatrixSource> read_boeing(Lines& lines, const ReadLimits& limits, const IndexRange& range);

}  // namespace pyknos::detail
