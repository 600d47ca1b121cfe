#pragma once

#include <pyknos/formats/detail/sliced/bytes.hpp>

namespace pyknos::detail::sliced {

/// Some steps of `height` neighbouring rows with the same columns.
struct Lane {
  std::int64_t first_entry;  ///< In the first of those rows, counted from the chunk's first.
  std::int64_t steps;
  int row;
  int height, width;
};

/// The lanes of a slice, the longest first.
struct PlannedSlice {
  const Lane* lanes;
  int count;
  bool is_diagonal;
};

/// Deals the rows of a chunk into slices. It looks at the pattern alone.
class Slicer {
 public:
  /// The result lasts until the next call.
  const std::vector<PlannedSlice>& slice(const RowBlock& rows);

 private:
  void find_lanes(const RowBlock& rows);
  void sort_lanes();
  void add_slice(const Lane* lanes, int count, bool is_diagonal);
  void spread(const Lane& whole);

  std::vector<Lane> loose_, sorted_, placed_;
  std::vector<PlannedSlice> slices_;
};

}  // namespace pyknos::detail::sliced
