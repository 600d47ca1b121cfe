#include "stencil.hpp"

#include <pyknos/core/detail/bytes/bits.hpp>

namespace pyknos::detail::tiled {
namespace {

/// With fewer, shifting the sums costs more than sharing the loads saves.
constexpr int min_lines = 3;

}  // namespace

/// The entries of a row that the stencil has to take.
std::int64_t StencilEncoder::length(const RowBlock& block, int row) const {
  if (block.length(row) == 0 || block.row(row + 1)[-1] < end_column_) return block.length(row);
  return std::lower_bound(block.row(row), block.row(row + 1), end_column_) - block.row(row);
}

bool StencilEncoder::find_lines(const RowBlock& block) {
  std::int64_t points = -1;
  for (int row = 0; row < block.rows(); ++row) {
    if (length(block, row) <= points) continue;
    points = length(block, row);
    model_ = row;
  }
  if (points > max_stencil_points) return false;
  const std::int64_t* columns = block.row(model_);
  roles_.clear();
  size_ = {};
  for (std::int64_t i = 0; i < points; i = static_cast<std::int64_t>(roles_.size())) {
    if (i + 2 < points && columns[i + 2] == columns[i] + 2) {
      roles_.insert(roles_.end(), {left, middle, right});
      ++size_.lines;
    } else {
      roles_.push_back(single);
      ++size_.singles;
    }
  }
  return size_.lines >= min_lines;
}

/// Notes the row's sides.
template <class Bits>
bool StencilEncoder::repeats_model(const RowBlock& block, int row) {
  std::int64_t entry = block.starts[row];
  const std::int64_t end = entry + length(block, row);
  std::int64_t model = block.starts[model_];
  Sides& sides = sides_[row / diagonal_rows];
  if (const auto points = static_cast<std::int64_t>(roles_.size()); end - entry == points) {  // As most rows have.
    sides.left |= 1U << row % diagonal_rows;
    sides.right |= 1U << row % diagonal_rows;
    const std::int64_t *const own = &block.columns[entry], *const models = &block.columns[model];
    std::int64_t differences = 0;
    for (std::int64_t i = 0; i < points; ++i) differences |= own[i] - models[i] - (row - model_);
    return differences == 0 && std::memcmp(block.values + entry * sizeof(Bits), block.values + model * sizeof(Bits),
                                           points * sizeof(Bits)) == 0;
  }
  int found[single + 1] = {};
  for (const Role role : roles_) {
    if (entry < end && block.columns[entry] - row == block.columns[model] - model_) {
      if (!(read_as<Bits>(block.values, entry++) == read_as<Bits>(block.values, model))) return false;
      ++found[role];
    }
    ++model;
  }
  sides.left |= (found[left] == 0 ? 0U : 1U) << row % diagonal_rows;
  sides.right |= (found[right] == 0 ? 0U : 1U) << row % diagonal_rows;
  const auto all_or_none = [&](Role role) { return found[role] == 0 || found[role] == size_.lines; };
  return entry == end && found[middle] == size_.lines && found[single] == size_.singles && all_or_none(left) &&
         all_or_none(right);
}

void StencilEncoder::write(TileWriter& tile) const {
  tile.begin_part(PartKind::stencil, sides_.size());
  tile.indices().put(size_);
  Entry* order = tile.next_values(static_cast<int>(roles_.size()));
  for (const bool singles : {false, true}) {
    auto entry = static_cast<Entry>(tile.block().starts[model_]);
    for (const Role role : roles_) {
      if ((role == single) == singles) {
        *order++ = entry;
        if (role == middle || role == single)
          tile.indices().put(static_cast<std::int32_t>(tile.column(entry) - model_));
      }
      ++entry;
    }
  }
  tile.indices().append(sides_.data(), static_cast<std::int64_t>(sides_.size()));
}

bool StencilEncoder::encode_without_ghosts(TileWriter& tile, std::int64_t first_ghost, std::vector<Row>& rows) {
  const RowBlock& block = tile.block();
  end_column_ = first_ghost;
  std::int64_t ghosts = block.size();
  for (int row = 0; row < block.rows(); ++row) ghosts -= length(block, row);
  // A whole face of ghosts lies on diagonals, which hold it in fewer bytes than slices would.
  if (ghosts == 0 || 8 * ghosts > block.size() || !encode_before(tile, first_ghost)) return false;
  for (Row& row : rows) {
    const auto taken = static_cast<int>(length(block, row.row));
    row = {row.row, row.length - taken, row.entries + taken};
  }
  return true;
}

bool StencilEncoder::encode_before(TileWriter& tile, std::int64_t end_column) {
  end_column_ = end_column;
  const RowBlock& block = tile.block();
  if (block.rows() % diagonal_rows != 0 || !find_lines(block)) return false;
  sides_.assign(block.rows() / diagonal_rows, {});
  const bool repeats = with_bits(block.scalar, [&](auto bits) {
    int row = 0;
    while (row < block.rows() && repeats_model<decltype(bits)>(block, row)) ++row;
    return row == block.rows();
  });
  if (repeats) write(tile);
  return repeats;
}

}  // namespace pyknos::detail::tiled
