#pragma once

#include <pyknos/formats/detail/layout.hpp>

#include <map>

namespace pyknos::cli {

/// Which of a format's encodings holds how many entries, and where in the matrix.
struct Breakdown {
  struct Share {
    std::string encoding;
    std::int64_t entries = 0;
    std::map<int, std::int64_t> by_parameter{};  ///< By stride, width or height; 0 if there is none.
    std::vector<std::int64_t> by_cell{};         ///< Row by row.
  };

  detail::Layout layout;
  /// A grid over the matrix, so that a picture has a bounded size.
  int cell_rows = 1;
  int cell_cols = 1;
  std::vector<Share> shares{};  ///< The largest first.
};

Breakdown break_down(const detail::Encoding& matrix);

}  // namespace pyknos::cli
