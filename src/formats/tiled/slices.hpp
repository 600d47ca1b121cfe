#pragma once

#include "segments.hpp"

namespace pyknos::detail::tiled {

/// Takes whatever is left of a tile. Rows are sorted by length, so that eight neighbours fill their lanes alike.
class SlicesEncoder {
 public:
  /// Rows that are much longer than the rest go to `segments` instead.
  void encode(TileWriter& tile, const std::vector<Row>& rows, SegmentsEncoder& segments);

 private:
  void split_at_window(const TileWriter& tile, std::int64_t base);

  std::vector<Row> sorted_, near_, far_;
  std::vector<Entry> far_entries_;
  std::vector<std::int64_t> sample_;
};

}  // namespace pyknos::detail::tiled
