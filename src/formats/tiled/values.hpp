#pragma once

#include "formats/value_codes.hpp"
#include "tile_writer.hpp"

#include <pyknos/formats/options.hpp>

namespace pyknos::detail::tiled {

/// Whether a sample of a matrix's values would take more than this share of their plain bytes in tiles, even as floats
/// or in a dictionary. Only then does it pay to look for values that tiles can share.
bool values_take_over(const CrsInput& input, double share, Goal goal);

/// Stores a tile's values, in the order that its parts recorded, in the cheapest form that is exact.
class ValuesEncoder {
 public:
  explicit ValuesEncoder(Goal goal) : goal_(goal) {}

  /// Writes the values, and finishes the tile.
  void encode(TileWriter& tile, ByteWriter& values);

 private:
  template <class Bits>
  void encode_as(TileWriter& tile, ByteWriter& values);

  Goal goal_;
  ValueCodes codes_;
};

}  // namespace pyknos::detail::tiled
