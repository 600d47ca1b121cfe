#pragma once

#include "tile_writer.hpp"

namespace pyknos::detail::tiled {

/// Finds the tiles whose rows all repeat one row, but for its left and right sides.
class StencilEncoder {
 public:
  /// If the tile is such a one, writes all of it. Otherwise changes nothing and returns false.
  bool encode(TileWriter& tile) { return encode_before(tile, INT64_MAX); }

  /// Encodes the entries before the first ghost column, if the others are few. The rows keep those others.
  bool encode_without_ghosts(TileWriter& tile, std::int64_t first_ghost, std::vector<Row>& rows);

 private:
  enum Role : std::uint8_t { left, middle, right, single };

  bool encode_before(TileWriter& tile, std::int64_t end_column);
  std::int64_t length(const RowBlock& block, int row) const;
  bool find_lines(const RowBlock& block);
  template <class Bits>
  bool repeats_model(const RowBlock& block, int row);
  void write(TileWriter& tile) const;

  std::int64_t end_column_ = 0;
  int model_ = 0;            ///< The longest row.
  std::vector<Role> roles_;  ///< Of its entries.
  StencilHeader size_{};
  std::vector<Sides> sides_;
};

}  // namespace pyknos::detail::tiled
