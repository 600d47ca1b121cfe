#pragma once

#include "tile_writer.hpp"

#include <pyknos/core/detail/bytes/dictionary.hpp>
#include <pyknos/formats/options.hpp>

#include <tuple>

namespace pyknos::detail::tiled {

/// What a look-up in a table costs, in bytes that could be streamed in the same time.
inline int lookup_bytes(Goal goal) { return goal == Goal::size ? 0 : 4; }

/// Whether the values are of double precision, and single precision holds them all exactly.
bool all_narrow(const RowBlock& block);

/// Stores a tile's values, in the order that its parts recorded, in the cheapest form that is exact.
class ValuesEncoder {
 public:
  explicit ValuesEncoder(Goal goal) : lookup_bytes_(lookup_bytes(goal)) {}

  /// Also finishes the tile.
  void encode(TileWriter& tile, ByteWriter& values);

 private:
  template <class Bits>
  void encode_as(TileWriter& tile, ByteWriter& values);
  template <class Bits>
  bool assign_codes(const TileWriter& tile, std::int64_t max_table_size);
  template <class Code>
  void write_codes(ByteWriter& values) const;

  int lookup_bytes_;
  std::tuple<Dictionary<std::uint32_t>, Dictionary<std::uint64_t>, Dictionary<Bits128>> dictionaries_;
  std::vector<std::uint16_t> codes_;
};

}  // namespace pyknos::detail::tiled
