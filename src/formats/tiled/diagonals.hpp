#pragma once

#include "bands.hpp"
#include "tile_writer.hpp"

#include <pyknos/core/detail/bytes/dictionary.hpp>

namespace pyknos::detail::tiled {

/// Finds the well-filled diagonals in each 32 rows of a tile.
class DiagonalsEncoder {
 public:
  explicit DiagonalsEncoder(const Bands& bands) : bands_(bands) {}

  /// If diagonals hold enough of the tile, writes them and leaves the other entries in `rows`, which must come with
  /// all of the tile's. Otherwise changes nothing and returns false.
  bool encode(TileWriter& tile, std::vector<Row>& rows);

 private:
  struct Diagonal {
    std::int32_t column;  ///< In the first of the 32 rows.
    std::uint32_t mask;
    Entry first;
    bool constant;
    std::uint32_t place;  ///< Of its values in the table, if they are all there. Otherwise 0.
    int kind;             ///< A StepKind, or step_kinds if its entries are left to other parts.
    int slot;             ///< Where its values go.
  };

  template <class Bits>
  std::int64_t find(const RowBlock& block, int first_row);
  void write(TileWriter& tile, int slice, std::vector<Row>& rows);

  const Bands& bands_;
  Dictionary<std::uint64_t> columns_;
  std::vector<Diagonal> diagonals_;
  std::vector<int> slice_ends_;
  std::vector<int> diagonal_of_;
  std::vector<Diagonal*> steps_;
  std::vector<Entry> left_;
  std::size_t num_left_ = 0;
};

}  // namespace pyknos::detail::tiled
