#pragma once

#include "formats/value_codes.hpp"
#include "tile_writer.hpp"

#include <pyknos/formats/options.hpp>

namespace pyknos::detail::tiled {

/// What a look-up in a table costs, in bytes that could be streamed in the same time.
inline int lookup_bytes(Goal goal) { return goal == Goal::size ? 0 : 4; }

/// Whether the values are of double precision, and single precision holds them all exactly.
bool all_narrow(const RowBlock& block);

/// Stores a tile's values, in the order that its parts recorded, in the cheapest form that is exact.
class ValuesEncoder {
 public:
  explicit ValuesEncoder(Goal goal) : lookup_bytes_(lookup_bytes(goal)) {}

  /// Writes the values, and finishes the tile.
  void encode(TileWriter& tile, ByteWriter& values);

 private:
  template <class Bits>
  void encode_as(TileWriter& tile, ByteWriter& values);

  int lookup_bytes_;
  ValueCodes codes_;
};

}  // namespace pyknos::detail::tiled
