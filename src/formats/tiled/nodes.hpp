#pragma once

#include "blocks.hpp"
#include "tile_writer.hpp"

namespace pyknos::detail::tiled {

/// Takes a tile's entries that lie in the table of blocks.
class NodesEncoder {
 public:
  explicit NodesEncoder(const Blocks& blocks) : blocks_(blocks) {}

  /// If the tile has nodes, writes them and leaves the other entries in `rows`, which must come with all of the
  /// tile's. Otherwise changes nothing and returns false.
  bool encode(TileWriter& tile, std::vector<Row>& rows);

 private:
  void write(TileWriter& tile, Row* rows);

  const Blocks& blocks_;
  std::vector<int> nodes_;
  std::vector<std::int32_t> columns_;
  std::vector<int> offsets_left_;
  std::vector<Entry> left_;
};

}  // namespace pyknos::detail::tiled
