#pragma once

#include "header.hpp"
#include "lines.hpp"

namespace pyknos::detail {

struct MatrixMarketHeader : Header {
  bool array = false;   ///< The file has no indices: its values fill one column after another.
  bool vector = false;  ///< An entry has no column index.
  std::int64_t size_line = 0;
};

/// Reads the banner, the comments and the size line.
MatrixMarketHeader read_matrix_market_header(Lines& lines, const ReadRequest& request);

}  // namespace pyknos::detail
