#pragma once

#include <pyknos/core/detail/host/arrays.hpp>
#include <pyknos/core/detail/input/crs_input.hpp>

namespace pyknos::detail {

/// In place of the number of an entry.
inline constexpr std::uint32_t no_entry = UINT32_MAX;

/// A canonical matrix with fewer than 2^32 entries, as arrays that can be read in any order. They are the user's own if
/// those have 32 bits, and copies otherwise.
class Pattern {
 public:
  explicit Pattern(const CrsInput& matrix);

  const std::uint32_t* begin(std::int64_t row) const { return columns + starts[row]; }
  const std::uint32_t* end(std::int64_t row) const { return columns + starts[row + 1]; }
  std::uint32_t length(std::int64_t row) const { return starts[row + 1] - starts[row]; }

  /// The entry in a row and a column, or no_entry. The search has no branch that depends on the columns.
  std::uint32_t find(std::int64_t row, std::uint32_t column) const {
    std::uint32_t entry = starts[row];
    std::uint32_t left = length(row);
    if (left == 0) return no_entry;
    for (; left > 1; left -= left / 2) entry += columns[entry + left / 2] <= column ? left / 2 : 0;
    return columns[entry] == column ? entry : no_entry;
  }

  CrsInput input;  ///< What it was made from, which it keeps alive.
  std::int64_t rows;
  std::int64_t cols;
  ScalarKind scalar;
  const std::uint32_t* starts = nullptr;
  const std::uint32_t* columns = nullptr;
  const void* values;

 private:
  HostArray<std::uint32_t> own_starts_, own_columns_;
  HostArray<std::uint8_t> own_values_;
};

}  // namespace pyknos::detail
