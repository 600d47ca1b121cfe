#pragma once

#include "shared_table.hpp"

#include <pyknos/core/detail/input/crs_input.hpp>
#include <pyknos/formats/options.hpp>

namespace pyknos::detail::tiled {

/// The upper diagonals of a symmetric stencil with varying coefficients, each as one array.
class Bands {
 public:
  /// The offsets are those of `find_offsets`.
  Bands(const CrsInput& input, std::vector<std::int64_t> offsets);

  /// The offsets of the diagonals that vary and are mirrored in most rows, if they hold half of the matrix.
  static std::vector<std::int64_t> find_offsets(const CrsInput& input, Goal goal);

  const SharedTable& table() const { return table_; }

  /// Where the table has the diagonal through this entry or its mirror image, or 0. The column may be just below 0.
  std::uint32_t place_of(std::int64_t row, std::int64_t column) const {
    return offsets_.empty() ? 0 : search(row, column);
  }

 private:
  std::uint32_t search(std::int64_t row, std::int64_t column) const;
  template <class Bits>
  void fill(const RowBlock& block) const;

  std::vector<std::int64_t> offsets_;
  std::int64_t length_ = 0;
  SharedTable table_;
};

}  // namespace pyknos::detail::tiled
