#include "bands.hpp"

#include "values.hpp"

#include <pyknos/core/detail/bytes/bits.hpp>
#include <pyknos/formats/detail/tiled/bytes.hpp>
#include <pyknos/graph/detail/sample.hpp>

#include <algorithm>

namespace pyknos::detail::tiled {
namespace {

/// Before each band: room for the steps that start left of the matrix. It is an odd number of packs, so that the bands
/// of a grid of 2^n points fall into different sets of the cache.
constexpr int margin = diagonal_rows + pack_size;

}  // namespace

/// The sample decides the size, and never the values: each shared value is compared bit for bit when its tile is
/// written.
std::vector<std::int64_t> Bands::find_offsets(const CrsInput& input, Goal goal) {
  const std::vector<std::int64_t> rows = sample_places(32, std::min(input.rows, input.cols));
  const std::int64_t size = size_of(input.scalar);
  RowSampler sampler(input), followers(input), mirrors(input);
  std::vector<std::int64_t> seen;
  std::int64_t entries = 0;
  for (const std::int64_t number : rows) {
    const SampledRow row = sampler.load(number), next = followers.load(number + 1);
    if (row.size > max_slice_length) continue;
    entries += row.size;
    // Tiles give rows with the same columns to segments, which would leave the bands unused.
    if (look_alike(row, next)) continue;
    for (std::int64_t i = 0; i < row.size; ++i) {
      const auto repeats_at = [&](const SampledRow& other, std::int64_t column) {
        const std::int64_t found = other.find(column);
        return found >= 0 && std::memcmp(row.values + i * size, other.values + found * size, size) == 0;
      };
      // A diagonal is worth sharing if it is mirrored here, and goes on with another value.
      if (row[i] > number && next.find(row[i] + 1) >= 0 && !repeats_at(next, row[i] + 1) &&
          repeats_at(mirrors.load(row[i]), number))
        seen.push_back(row[i] - number);
    }
  }
  std::sort(seen.begin(), seen.end());
  std::vector<std::int64_t> offsets;
  std::int64_t covered = 0;
  for (auto first = seen.begin(), last = first; first != seen.end(); first = last) {
    last = std::upper_bound(first, seen.end(), *first);
    if (4 * (last - first) < 3 * static_cast<std::int64_t>(rows.size())) continue;
    offsets.push_back(*first);
    covered += 2 * (last - first);
  }
  if (offsets.empty() || 2 * covered < entries || !values_take_over(input, 0.55, goal)) return {};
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
