#include "diagonals.hpp"
#include "nodes.hpp"
#include "slices.hpp"
#include "stencil.hpp"
#include "values.hpp"

#include <pyknos/formats/detail/encoder.hpp>
#include <pyknos/formats/detail/tiled/tiled.hpp>

#include <numeric>

namespace pyknos::detail {
namespace tiled {
namespace {

/// The fewest entries that pay for a segment's sums across the lanes.
constexpr int min_group_entries = 24;

/// Offers a tile's entries to the kinds of part, the cheapest first.
class TileEncoder {
 public:
  TileEncoder(const CrsInput& input, const Blocks& blocks, const Bands& bands, Goal goal)
      : first_ghost_(input.rows),
        has_ghosts_(input.cols > input.rows),
        nodes_(blocks),
        diagonals_(bands),
        values_(goal) {}

  void operator()(const RowBlock& block, ByteWriter& indices, ByteWriter& values) {
    TileWriter tile(block, indices, order_);
    if (!stencil_.encode(tile)) encode_parts(tile);
    values_.encode(tile, values);
  }

 private:
  struct Group {
    int row;
    int height;
  };

  void encode_parts(TileWriter& tile) {
    const RowBlock& block = tile.block();
    list_rows(block);
    if (!has_ghosts_ || !stencil_.encode_without_ghosts(tile, first_ghost_, rows_)) {
      // Diagonals would tear apart the dense blocks of a matrix with several unknowns per node.
      const bool mostly_groups = 2 * find_groups(block) > block.size();
      if (nodes_.encode(tile, rows_) || mostly_groups || !diagonals_.encode(tile, rows_)) take_groups(tile);
    }
    slices_.encode(tile, rows_, segments_);
    segments_.flush(tile);
  }

  void list_rows(const RowBlock& block) {
    if (static_cast<std::int64_t>(entries_.size()) < block.size()) {
      entries_.resize(block.size());
      std::iota(entries_.begin(), entries_.end(), Entry{0});
    }
    rows_.resize(block.rows());
    for (int row = 0; row < block.rows(); ++row) {
      rows_[row] = {row, static_cast<int>(block.length(row)), entries_.data() + block.starts[row]};
    }
  }

  /// Finds the neighbouring rows that have the same columns, and returns how many entries they hold.
  std::int64_t find_groups(const RowBlock& block) {
    groups_.clear();
    std::int64_t entries = 0;
    for (int row = 0, end = 1; row < block.rows(); row = end++) {
      while (end < block.rows() && same_columns(block, row, end)) ++end;
      if (end - row == 1) continue;
      const std::int64_t length = block.length(row);
      for (int groups = (end - row + max_segment_height - 1) / max_segment_height; groups > 0; --groups) {
        const int height = (end - row) / groups;
        if (height * length >= min_group_entries) {
          groups_.push_back({row, height});
          entries += height * length;
        }
        row += height;
      }
    }
    return entries;
  }

  void take_groups(const TileWriter& tile) {
    for (const Group& group : groups_) {
      const auto is_whole = [&](const Row& row) { return row.length == tile.block().length(row.row); };
      if (!std::all_of(&rows_[group.row], &rows_[group.row] + group.height, is_whole)) continue;
      segments_.add(tile, rows_[group.row], group.height);
      for (int i = 0; i < group.height; ++i) rows_[group.row + i].length = 0;
    }
  }

  std::int64_t first_ghost_;  ///< Columns beyond the last row belong to other ranks.
  bool has_ghosts_;
  std::vector<Entry> entries_;
  std::vector<Row> rows_;
  std::vector<Group> groups_;
  ByteWriter order_;
  StencilEncoder stencil_;
  NodesEncoder nodes_;
  DiagonalsEncoder diagonals_;
  SlicesEncoder slices_;
  SegmentsEncoder segments_;
  ValuesEncoder values_;
};

/// What goes into the value table: blocks of some height, the mirrored diagonals at some offsets, or nothing.
struct TableContents {
  TableContents() = default;
  TableContents(const CrsInput& input, Goal goal) : block_height(Blocks::find_height(input, goal)) {
    if (block_height == 0) band_offsets = Bands::find_offsets(input, goal);
  }

  int block_height = 0;
  std::vector<std::int64_t> band_offsets;
};

Draft encode_tiles(const CrsInput& input, const Request& request, const TableContents& contents, Tables tables) {
  Layout layout = layout_of(input, Format::tiled);
  layout.value_coding = request.values;
  const Blocks blocks(input, contents.block_height);
  const Bands bands(input, contents.band_offsets);
  const SharedTable table = blocks.empty() ? bands.table() : blocks.table();
  layout.value_table.bytes = table.bytes();
  Cuts cuts{preferred_chunk_entries(input)};
  if (!blocks.empty()) cuts.joins_previous = [&](std::int64_t row) { return blocks.nodes().continues_node(row); };
  const Draft tiles = encode_chunks(input, layout, cuts, std::move(tables),
                                    [&] { return TileEncoder(input, blocks, bands, request.goal); });
  return {tiles.layout, [tiles, table](std::uint8_t* data) {
            tiles.write_sections(data);
            table.move_to(data + tiles.layout.value_table.offset);
          }};
}

}  // namespace
}  // namespace tiled

double Descriptor<Format::tiled>::estimate_bytes(const CrsInput& input, const CrsInput& sample, Request& request) {
  const Layout layout = Tiled::encode(sample, request).layout;
  const auto contents = std::make_shared<const tiled::TableContents>(input, request.goal);
  request.survey = contents;
  // The other halves of diagonals and the columns' nodes lie outside the sample, unless that is the whole matrix.
  const bool lacks_table = layout.value_table.bytes == 0;
  const double share = !lacks_table                      ? 1
                       : !contents->band_offsets.empty() ? 0.6
                       : contents->block_height != 0     ? 0.95
                                                         : 1;
  return static_cast<double>(layout.bytes()) * times_larger(input, sample) * share;
}

Draft Tiled::encode(const CrsInput& input, const Request& request) {
  require_narrow_columns(input, "the tiled format", tiled::max_columns);
  const auto* surveyed = static_cast<const tiled::TableContents*>(request.survey.get());
  return tiled::encode_tiles(input, request,
                             surveyed != nullptr ? *surveyed : tiled::TableContents(input, request.goal), {});
}

Draft Tiled::encode_with_index_table(const CrsInput& input, const Request& request, std::vector<std::uint8_t> table) {
  return tiled::encode_tiles(input, request, {}, {{}, std::move(table), {}});
}

}  // namespace pyknos::detail
