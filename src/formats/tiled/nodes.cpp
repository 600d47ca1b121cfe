#include "nodes.hpp"

namespace pyknos::detail::tiled {

void NodesEncoder::write(TileWriter& tile, Row* rows) {
  const RowBlock& block = tile.block();
  const int row = rows->row;
  const std::int64_t node = block.first_row + row;
  columns_.clear();
  offsets_left_.clear();
  for (int offset = 0; offset < rows->length;) {
    if (blocks_.nodes().starts_block(block.row(row) + offset, block.row(row + 1))) {
      columns_.push_back(static_cast<std::int32_t>(block.row(row)[offset]));
      offset += blocks_.height();
    } else {
      offsets_left_.push_back(offset++);
    }
  }

  tile.indices().put(NodeHeader{static_cast<std::uint32_t>(blocks_.place_of(node)), static_cast<std::uint16_t>(row),
                                static_cast<std::uint8_t>(columns_.size()), 0});
  tile.indices().append(columns_.data(), static_cast<std::int64_t>(columns_.size()));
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
    if (blocks_.nodes().starts_node(block.first_row + row)) nodes_.push_back(row);
  }
  if (nodes_.empty()) return false;
  left_.resize(block.size());
  tile.begin_part(PartKind::nodes, nodes_.size(), blocks_.height());
  for (const int row : nodes_) write(tile, &rows[row]);
  return true;
}

}  // namespace pyknos::detail::tiled
