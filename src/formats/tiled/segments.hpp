#pragma once

#include "tile_writer.hpp"

namespace pyknos::detail::tiled {

/// Collects the rows that are multiplied along their length: long ones, and neighbours with the same columns.
class SegmentsEncoder {
 public:
  /// Adds a row, and the height - 1 whole rows below it that have the same columns.
  void add(const TileWriter& tile, const Row& row, int height);

  /// Writes all that was added, as one part for each kind and height.
  void flush(TileWriter& tile);

 private:
  struct Segment {
    int row;
    int begin;  ///< In entries_.
    int length;
  };
  static constexpr int kinds = 3;

  std::vector<Segment>& list(PartKind kind, int height);
  void add_scattered(const TileWriter& tile, int row, int height, int begin);
  void write(TileWriter& tile, PartKind kind, int height, const Segment& segment) const;

  std::vector<Segment> lists_[kinds][max_segment_height];
  std::vector<Entry> entries_;
  std::vector<Entry> scattered_;
};

}  // namespace pyknos::detail::tiled
