#pragma once

#include <cstdint>

namespace pyknos {

/// A file beyond any of these is refused. Lower them to bound what a file from a stranger can cost.
struct ReadLimits {
  std::int64_t max_dimension = 10'000'000'000;  ///< Rows, and columns.
  std::int64_t max_entries = 100'000'000'000;   ///< As the file counts them, before symmetry doubles them.
  std::int64_t max_line_bytes = 10'000'000;     ///< Of one line of text.
  std::int64_t max_bytes = 1'000'000'000'000;   ///< Of the file, and of what it decompresses to.
};

}  // namespace pyknos
