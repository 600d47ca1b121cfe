#pragma once

#include "header.hpp"
#include "lines.hpp"

namespace pyknos::detail {

using SourcePtr = std::unique_ptr<MatrixSource>;

/// Reads a file of any kind.
SourcePtr read_stream(StreamPtr stream, const ReadRequest& request);

SourcePtr read_matrix_market(Lines& lines, const ReadRequest& request);

/// Plain text or CSV, which has no mark at all.
SourcePtr read_table(Lines& lines, const ReadRequest& request);

/// Harwell-Boeing, and Rutherford-Boeing which is nearly the same, have no mark but the look of their header.
bool looks_like_boeing(std::string_view head);
SourcePtr read_boeing(Lines& lines, const ReadRequest& request);

bool looks_like_npy(std::string_view head);
SourcePtr read_npy(StreamPtr stream, const ReadRequest& request);

bool looks_like_npz(std::string_view head);
SourcePtr read_npz(StreamPtr stream, const ReadRequest& request);

bool looks_like_petsc(std::string_view head);
SourcePtr read_petsc(StreamPtr stream, const ReadRequest& request);

/// Throws if the file is of a known kind that is not read, and says how to convert it.
void refuse_other_kinds(std::string_view head);

}  // namespace pyknos::detail
