/// Stratified samples, for all that is estimated from a part of a matrix. A sample has one place in each of some equal
/// stretches, and a hash picks the place within the stretch. An even stride would fall into step with a grid, and might
/// see nothing but its boundary.
#pragma once

#include <pyknos/core/detail/input/crs_input.hpp>

#include <vector>

namespace pyknos::detail {

/// `count` of the numbers from 0 to size - 1 in ascending order, or all of them if they are fewer.
std::vector<std::int64_t> sample_places(std::int64_t count, std::int64_t size);

/// The rows that hold a sample of the entries from `begin` to `end`, or to the last. A long row may come several times.
std::vector<std::int64_t> sample_rows(const CrsInput& input, std::int64_t count, std::int64_t begin = 0,
                                      std::int64_t end = INT64_MAX);

/// One row of a canonical matrix.
struct SampledRow {
  IndexArray columns;
  std::int64_t first;  ///< In `columns`.
  std::int64_t size;
  const std::uint8_t* values;

  std::int64_t operator[](std::int64_t i) const { return columns[first + i]; }
  /// The place of a column in the row, or -1.
  std::int64_t find(std::int64_t column) const;
};

/// Whether two rows seem to have the same columns, by their lengths, their ends and a few columns between.
bool look_alike(const SampledRow& a, const SampledRow& b);

/// Reads single rows of a matrix, which may be produced. Very long rows, and those outside the matrix, are empty.
class RowSampler {
 public:
  explicit RowSampler(const CrsInput& input) : input_(input) {}

  /// The result lasts until the next call.
  SampledRow load(std::int64_t row);

 private:
  const CrsInput& input_;
  RowBlock block_;
};

}  // namespace pyknos::detail
