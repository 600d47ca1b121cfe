#include "nodes.hpp"

#include <pyknos/core/detail/bits.hpp>

namespace pyknos::detail::tiled {

bool NodesEncoder::is_transpose(const RowBlock& block, int row, std::int64_t offset, std::int64_t place) const {
  const int height = blocks_.height();
  const std::uint8_t* stored = blocks_.table().at(place);
  return with_bits(block.scalar, [&](auto bits) {
    using Bits = decltype(bits);
    bool same = true;
    for (int i = 0; i < height; ++i) {
      for (int j = 0; j < height; ++j)
        same &=
            read_as<Bits>(block.values, block.starts[row + i] + offset + j) == read_as<Bits>(stored, j * height + i);
    }
    return same;
  });
}

void NodesEncoder::write(TileWriter& tile, Row* rows) {
  const RowBlock& block = tile.block();
  const int row = rows->row;
  const std::int64_t node = block.first_row + row;
  own_.clear();
  mirrors_.clear();
  offsets_left_.clear();
  const auto take_block = [&](int offset) {
    const std::int64_t* at = block.row(row) + offset;
    if (!blocks_.starts_block(at, block.row(row + 1))) return false;
    const auto column = static_cast<std::int32_t>(*at);
    if (blocks_.owns(node, column)) {
      own_.push_back(column);
      return true;
    }
    const std::int64_t place = blocks_.place_of(column, node);
    if (place < 0 || !is_transpose(block, row, offset, place)) return false;
    mirrors_.push_back({column, static_cast<std::uint32_t>(place)});
    return true;
  };
  for (int offset = 0; offset < rows->length;) {
    if (take_block(offset)) {
      offset += blocks_.height();
    } else {
      offsets_left_.push_back(offset++);
    }
  }

  tile.indices().put(NodeHeader{static_cast<std::uint32_t>(blocks_.place_of(node)), static_cast<std::uint16_t>(row),
                                static_cast<std::uint8_t>(own_.size()), static_cast<std::uint8_t>(mirrors_.size())});
  tile.indices().append(own_.data(), static_cast<std::int64_t>(own_.size()));
  tile.indices().append(mirrors_.data(), static_cast<std::int64_t>(mirrors_.size()));
  for (Row* member = rows; member != rows + blocks_.height(); ++member) {
    Entry* left = left_.data() + block.starts[member->row];
    for (std::size_t i = 0; i < offsets_left_.size(); ++i) left[i] = member->entries[offsets_left_[i]];
    *member = {member->row, static_cast<int>(offsets_left_.size()), left};
  }
}

bool NodesEncoder::encode(TileWriter& tile, std::vector<Row>& rows) {
  if (blocks_.empty()) return false;
  const RowBlock& block = tile.block();
  nodes_.clear();
  for (int row = 0; row < block.rows(); ++row) {
    if (blocks_.starts_node(block.first_row + row)) nodes_.push_back(row);
  }
  if (nodes_.empty()) return false;
  left_.resize(block.size());
  tile.begin_part(PartKind::nodes, nodes_.size(), blocks_.height());
  for (const int row : nodes_) write(tile, &rows[row]);
  return true;
}

}  // namespace pyknos::detail::tiled
