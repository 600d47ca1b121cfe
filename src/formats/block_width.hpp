#pragma once

#include <cstdint>

namespace pyknos::detail {

/// Whether a row's columns come in blocks of so many neighbours.
inline bool has_block_width(const std::int64_t* columns, std::int64_t length, int width) {
  bool fits = length % width == 0;
  for (std::int64_t first = 0; fits && first < length; first += width) {
    for (int j = 1; j < width; ++j) fits &= columns[first + j] == columns[first] + j;
  }
  return fits;
}

}  // namespace pyknos::detail
