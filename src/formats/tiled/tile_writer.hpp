#pragma once

#include <pyknos/core/detail/bytes/byte_writer.hpp>
#include <pyknos/core/detail/input/crs_input.hpp>
#include <pyknos/formats/detail/tiled/bytes.hpp>

#include <algorithm>

namespace pyknos::detail::tiled {

/// An entry's position in its tile.
using Entry = std::uint16_t;

/// The columns that a 16-bit offset reaches from its base.
inline constexpr std::int64_t narrow_span = 65536;

inline bool same_columns(const RowBlock& block, int a, int b) {
  return std::equal(block.row(a), block.row(a + 1), block.row(b), block.row(b + 1));
}

/// The entries of a row that no part has taken yet, by ascending column.
struct Row {
  int row;
  int length;
  const Entry* entries;
};

/// Writes the parts of one tile, and records the order in which the decoder will want their values.
class TileWriter {
 public:
  TileWriter(const RowBlock& block, ByteWriter& indices, ByteWriter& order)
      : block_(block), indices_(indices), order_(order) {
    order_.clear();
    indices_.put(TileHeader{});
  }

  const RowBlock& block() const { return block_; }
  std::int64_t column(Entry entry) const { return block_.columns[entry]; }
  ByteWriter& indices() { return indices_; }

  void begin_part(PartKind kind, std::size_t count, int height = 1, std::int64_t base = 0) {
    indices_.put(PartHeader{kind, static_cast<std::uint8_t>(height), static_cast<std::uint16_t>(count),
                            static_cast<std::int32_t>(base)});
    ++parts_;
  }

  /// Room to name the entries whose values come next.
  Entry* next_values(int count) { return order_.extend<Entry>(count); }

  const Entry* order() const { return reinterpret_cast<const Entry*>(order_.data()); }
  int stored_values() const { return static_cast<int>(order_.size() / static_cast<int>(sizeof(Entry))); }

  void finish(ValueKind values, std::int64_t table_size) {
    indices_.overwrite(0, TileHeader{values, parts_, static_cast<std::uint16_t>(table_size)});
  }

 private:
  const RowBlock& block_;
  ByteWriter& indices_;
  ByteWriter& order_;
  std::uint8_t parts_ = 0;
};

}  // namespace pyknos::detail::tiled
