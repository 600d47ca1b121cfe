/// A look at a few rows, to tell whether a search for symmetry or blocks would pay. It decides the size, never the
/// values: every shared value is compared bit for bit when its tile is written.
#pragma once

#include <pyknos/core/detail/input/crs_input.hpp>
#include <pyknos/formats/options.hpp>

namespace pyknos::detail::tiled {

class Probe {
 public:
  /// How many rows follow each one that is probed.
  static constexpr int reach = 16;

  explicit Probe(const CrsInput& input);

  /// Spread over the matrix. None in a small one.
  const std::vector<std::int64_t>& rows() const { return rows_; }

  /// Whether this many of those rows speak for the matrix.
  bool is_most(int count) const { return count > 0 && 4 * static_cast<std::size_t>(count) >= 3 * rows_.size(); }

  /// Null if the rows are very long. The block lasts until the next call.
  const RowBlock* load(std::int64_t row, int count);

  /// Whether a loaded entry's bits are also stored at this row and column.
  bool is_stored_at(std::int64_t entry, std::int64_t row, std::int64_t column);

  /// Whether a tile's values would take more than this share of their plain bytes, even as floats or in a dictionary.
  bool values_take_over(double share, Goal goal);

 private:
  bool load(RowBlock& block, std::int64_t row, int count) const;

  const CrsInput& input_;
  std::vector<std::int64_t> rows_;
  RowBlock block_, other_;
};

}  // namespace pyknos::detail::tiled
