#include "bands.hpp"

#include "probe.hpp"
#include "tile_writer.hpp"

#include <pyknos/core/detail/bytes/bits.hpp>
#include <pyknos/formats/detail/tiled/bytes.hpp>

#include <algorithm>

namespace pyknos::detail::tiled {
namespace {

/// Before each band: room for the steps that start left of the matrix. It is an odd number of packs, so that the bands
/// of a grid of 2^n points fall into different sets of the cache.
constexpr int margin = diagonal_rows + pack_size;

/// Whether the diagonal through an entry is mirrored there, and goes on with another value.
bool is_worth_sharing(Probe& probe, const RowBlock& rows, std::int64_t entry) {
  const std::int64_t column = rows.columns[entry];
  return std::binary_search(rows.row(1), rows.row(2), column + 1) &&
         !probe.is_stored_at(entry, rows.first_row + 1, column + 1) &&
         probe.is_stored_at(entry, column, rows.first_row);
}

}  // namespace

std::vector<std::int64_t> Bands::find_offsets(const CrsInput& input, Goal goal) {
  Probe probe(input);
  std::vector<std::int64_t> seen;
  std::int64_t entries = 0;
  for (const std::int64_t row : probe.rows()) {
    const RowBlock* rows = probe.load(row, 2);
    if (rows == nullptr || rows->length(0) > max_slice_length) continue;
    entries += rows->length(0);
    // Tiles give rows with the same columns to segments, which would leave the bands unused.
    if (same_columns(*rows, 0, 1)) continue;
    for (std::int64_t entry = 0; entry < rows->length(0); ++entry) {
      if (rows->columns[entry] > row && is_worth_sharing(probe, *rows, entry))
        seen.push_back(rows->columns[entry] - row);
    }
  }
  std::sort(seen.begin(), seen.end());
  std::vector<std::int64_t> offsets;
  std::int64_t covered = 0;
  for (auto first = seen.begin(), last = first; first != seen.end(); first = last) {
    last = std::upper_bound(first, seen.end(), *first);
    if (!probe.is_most(static_cast<int>(last - first))) continue;
    offsets.push_back(*first);
    covered += 2 * (last - first);
  }
  if (offsets.empty() || 2 * covered < entries || !probe.values_take_over(0.55, goal)) return {};
  return offsets;
}

Bands::Bands(const CrsInput& input, std::vector<std::int64_t> offsets)
    : offsets_(std::move(offsets)), length_(margin + round_up(std::min(input.rows, input.cols), 2 * pack_size)) {
  const auto count = static_cast<std::int64_t>(offsets_.size());
  if (count * length_ > SharedTable::max_size) offsets_.clear();
  if (offsets_.empty()) return;
  table_ = SharedTable(input.scalar, count, length_);
  scan_rows("pyknos::collect_bands", input, [&](int /*part*/, const RowBlock& block) {
    with_bits(block.scalar, [&](auto bits) { fill<decltype(bits)>(block); });
  });
}

template <class Bits>
void Bands::fill(const RowBlock& block) const {
  auto* bands = reinterpret_cast<Bits*>(table_.at(margin));
  for (int i = 0; i < block.rows(); ++i) {
    const std::int64_t row = block.first_row + i;
    std::int64_t entry = block.starts[i];
    for (std::size_t band = 0; band < offsets_.size(); ++band) {
      const std::int64_t column = row + offsets_[band];
      while (entry < block.starts[i + 1] && block.columns[entry] < column) ++entry;
      if (entry == block.starts[i + 1]) break;
      if (block.columns[entry] == column) bands[band * length_ + row] = read_as<Bits>(block.values, entry);
    }
  }
}

std::uint32_t Bands::search(std::int64_t row, std::int64_t column) const {
  const std::int64_t offset = std::abs(column - row);
  const auto band = std::lower_bound(offsets_.begin(), offsets_.end(), offset);
  if (band == offsets_.end() || *band != offset) return 0;
  return static_cast<std::uint32_t>((band - offsets_.begin()) * length_ + margin + std::min(row, column));
}

}  // namespace pyknos::detail::tiled
