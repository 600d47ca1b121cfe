#pragma once

#include "tile_writer.hpp"

namespace pyknos::detail::tiled {

/// Finds the tiles whose rows all repeat one row, but for its left and right sides.
class StencilEncoder {
 public:
  /// If the tile is such a one, writes all of it. Otherwise changes nothing and returns false.
  bool encode(TileWriter& tile);

 private:
  enum Role : std::uint8_t { left, middle, right, single };

  bool find_lines(const RowBlock& block);
  template <class Bits>
  bool repeats_model(const RowBlock& block, int row);
  void write(TileWriter& tile) const;

  int model_ = 0;            ///< The longest row.
  std::vector<Role> roles_;  ///< Of its entries.
  StencilHeader size_{};
  std::vector<Sides> sides_;
};

}  // namespace pyknos::detail::tiled
