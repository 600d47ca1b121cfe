#include "diagonals.hpp"

#include <bitset>

namespace pyknos::detail::tiled {
namespace {

// A step costs the same however few lanes it fills, and a varying one stores a value for each of them.
constexpr int min_constant_lanes = 12;
constexpr int min_varying_lanes = 24;

/// The share of a tile that pays for visiting its rows twice.
constexpr double min_coverage = 0.4;

/// A cheap look at a few pairs of rows: do enough entries have a neighbour one down and one to the right?
bool looks_diagonal(const RowBlock& block) {
  std::int64_t entries = 0;
  std::int64_t followed = 0;
  for (int row = 0; row + 1 < block.rows(); row += 13) {
    const std::int64_t* upper = block.row(row);
    const std::int64_t* lower = block.row(row + 1);
    entries += block.length(row);
    while (upper != block.row(row + 1) && lower != block.row(row + 2)) {
      const std::int64_t gap = *lower - *upper - 1;
      followed += gap == 0 ? 1 : 0;
      upper += gap >= 0 ? 1 : 0;
      lower += gap <= 0 ? 1 : 0;
    }
  }
  return static_cast<double>(followed) > min_coverage * static_cast<double>(entries);
}

StepKind kind_of(std::uint32_t mask, bool constant, bool shared) {
  const auto lanes = static_cast<int>(std::bitset<diagonal_rows>(mask).count());
  if (lanes == diagonal_rows) return constant ? constant_full : shared ? shared_full : varying_full;
  if (constant) return lanes >= min_constant_lanes ? constant_masked : step_kinds;
  if (shared) return lanes >= min_constant_lanes ? shared_masked : step_kinds;
  return lanes >= min_varying_lanes ? varying_masked : step_kinds;
}

}  // namespace

/// Appends the diagonals of 32 rows, and returns how many entries lie on those that are worth a step.
template <class Bits>
std::int64_t DiagonalsEncoder::find(const RowBlock& block, int first_row) {
  const int lanes = std::min(diagonal_rows, block.rows() - first_row);
  const auto first_diagonal = static_cast<int>(diagonals_.size());
  columns_.clear(block.length(first_row) * 2);
  for (int lane = 0; lane < lanes; ++lane) {
    const int row = first_row + lane;
    const std::int64_t above = lane == 0 ? 0 : block.length(row - 1);
    const std::int64_t begin = block.starts[row];
    for (std::int64_t entry = begin; entry < block.starts[row + 1]; ++entry) {
      const std::int64_t column = block.columns[entry] - lane;
      // A row usually repeats the one above, which saves the look-up.
      const bool repeats = entry - begin < above && block.columns[entry - above] + 1 == block.columns[entry];
      const int id = repeats ? diagonal_of_[entry - above] : first_diagonal + static_cast<int>(columns_.insert(column));
      if (id == static_cast<int>(diagonals_.size())) {
        diagonals_.push_back({static_cast<std::int32_t>(column), 0, static_cast<Entry>(entry), true,
                              bands_.place_of(block.first_row + first_row, column), step_kinds, 0});
      }
      Diagonal& diagonal = diagonals_[id];
      diagonal.mask |= 1U << lane;
      const auto value = read_as<Bits>(block.values, entry);
      diagonal.constant &= value == read_as<Bits>(block.values, diagonal.first);
      if (diagonal.place != 0 && value != read_as<Bits>(bands_.table().at(0), diagonal.place + lane))
        diagonal.place = 0;
      diagonal_of_[entry] = id;
    }
  }
  slice_ends_.push_back(static_cast<int>(diagonals_.size()));

  std::int64_t covered = 0;
  for (auto diagonal = diagonals_.begin() + first_diagonal; diagonal != diagonals_.end(); ++diagonal) {
    diagonal->kind = kind_of(diagonal->mask, diagonal->constant, diagonal->place != 0);
    if (diagonal->kind != step_kinds) covered += static_cast<int>(std::bitset<diagonal_rows>(diagonal->mask).count());
  }
  return covered;
}

void DiagonalsEncoder::write(TileWriter& tile, int slice, std::vector<Row>& rows) {
  steps_.clear();
  for (int id = slice_ends_[slice]; id < slice_ends_[slice + 1]; ++id) {
    if (diagonals_[id].kind != step_kinds) steps_.push_back(&diagonals_[id]);
  }
  std::sort(steps_.begin(), steps_.end(), [](const Diagonal* a, const Diagonal* b) {
    return a->kind != b->kind ? a->kind < b->kind : a->column < b->column;
  });

  const int first_row = slice * diagonal_rows;
  DiagonalsHeader header{static_cast<std::uint32_t>(first_row), {}};
  int slots = 0;
  for (Diagonal* step : steps_) {
    ++header.steps[step->kind];
    step->slot = slots;
    slots += values_in_step(step->kind);
  }
  tile.indices().put(header);
  Entry* order = tile.next_values(slots);
  for (const Diagonal* step : steps_) {
    tile.indices().put(step->column);
    if (is_masked(step->kind)) tile.indices().put(step->mask);
    if (is_shared(step->kind)) tile.indices().put(step->place);
    std::fill_n(order + step->slot, values_in_step(step->kind), step->first);  // Padding adds no new value.
  }

  for (int lane = 0; lane < diagonal_rows && first_row + lane < tile.block().rows(); ++lane) {
    Row& row = rows[first_row + lane];
    Entry* left = left_.data() + num_left_;
    int length = 0;
    for (int i = 0; i < row.length; ++i) {
      const Entry entry = row.entries[i];
      const Diagonal& diagonal = diagonals_[diagonal_of_[entry]];
      if (diagonal.kind == step_kinds) {
        left[length++] = entry;
      } else if (values_in_step(diagonal.kind) > 1) {
        order[diagonal.slot + lane] = entry;
      }
    }
    row = {row.row, length, left};
    num_left_ += length;
  }
}

bool DiagonalsEncoder::encode(TileWriter& tile, std::vector<Row>& rows) {
  const RowBlock& block = tile.block();
  if (block.rows() < min_constant_lanes || !looks_diagonal(block)) return false;

  diagonals_.clear();
  slice_ends_.assign(1, 0);
  diagonal_of_.resize(block.size());
  std::int64_t covered = 0;
  for (int row = 0; row < block.rows(); row += diagonal_rows) {
    covered += with_bits(block.scalar, [&](auto bits) { return find<decltype(bits)>(block, row); });
  }
  if (static_cast<double>(covered) < min_coverage * static_cast<double>(block.size())) return false;

  const std::size_t slices = slice_ends_.size() - 1;
  left_.resize(block.size() - covered);
  num_left_ = 0;
  tile.begin_part(PartKind::diagonals, slices);
  for (std::size_t slice = 0; slice < slices; ++slice) write(tile, static_cast<int>(slice), rows);
  return true;
}

}  // namespace pyknos::detail::tiled
