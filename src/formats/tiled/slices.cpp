#include "slices.hpp"

#include "formats/slice_planner.hpp"

#include <pyknos/formats/detail/layout.hpp>

#include <array>
#include <bitset>

namespace pyknos::detail::tiled {
namespace {

/// What it costs to finish a segment, in steps of a slice.
constexpr int segment_overhead = 3;

/// The entries whose narrower offsets pay for visiting a row in a second part.
constexpr int second_visit_cost = 8;

/// Drops empty rows, and rows that are too long for a slice.
void sort_rows(const std::vector<Row>& rows, std::vector<Row>& sorted) {
  sort_longest_first<1, max_slice_length>(rows, sorted, [](const Row& row) { return row.length; });
}

/// How many of the longest rows are cheaper as segments. A slice takes as many steps as its longest row, and a segment
/// one for eight entries and a few more to finish.
std::size_t count_outliers(const std::vector<Row>& sorted) {
  const std::size_t n = sorted.size();
  std::array<int, max_chunk_rows + pack_size> slice_steps{};
  for (std::size_t i = n; i-- > 0;) slice_steps[i] = sorted[i].length + 1 + slice_steps[i + pack_size];
  std::size_t best = 0;
  int best_steps = slice_steps[0];
  int segment_steps = 0;
  for (std::size_t i = 0; i < n && segment_steps < best_steps; ++i) {
    segment_steps += (sorted[i].length + pack_size - 1) / pack_size + segment_overhead;
    if (segment_steps + slice_steps[i + 1] < best_steps) {
      best = i + 1;
      best_steps = segment_steps + slice_steps[i + 1];
    }
  }
  return best;
}

template <class Offset>
void write_slice(TileWriter& tile, const Row* rows, std::int64_t base) {
  SliceHeader header{};
  int entries = 0;
  for (int lane = 0; lane < pack_size; ++lane) {
    header.rows[lane] = static_cast<std::uint8_t>(rows[lane].row);
    header.lengths[lane] = static_cast<std::uint8_t>(rows[lane].length);
    entries += rows[lane].length;
  }
  tile.indices().put(header);
  auto* offsets = tile.indices().extend<Offset>(std::int64_t{rows[0].length} * pack_size);
  Entry* order = tile.next_values(entries);
  int lanes = pack_size;
  for (int step = 0; step < rows[0].length; ++step, offsets += pack_size) {
    while (rows[lanes - 1].length <= step) --lanes;
    std::fill_n(offsets, pack_size, 0);
    for (int lane = 0; lane < lanes; ++lane) {
      const Entry entry = rows[lane].entries[step];
      offsets[lane] = static_cast<Offset>(tile.column(entry) - base);
      *order++ = entry;
    }
  }
}

template <class Offset>
void write_part(TileWriter& tile, std::vector<Row>& sorted, std::int64_t base) {
  if (sorted.empty()) return;
  std::bitset<max_chunk_rows> held;
  for (const Row& row : sorted) held.set(row.row);
  for (int row = 0; sorted.size() % pack_size != 0; ++row) {
    if (!held[row]) sorted.push_back({row, 0, nullptr});
  }
  tile.begin_part(sizeof(Offset) == 2 ? PartKind::slices16 : PartKind::slices32, sorted.size() / pack_size, 1, base);
  for (std::size_t first = 0; first < sorted.size(); first += pack_size)
    write_slice<Offset>(tile, &sorted[first], base);
}

}  // namespace

void SlicesEncoder::split_at_window(const TileWriter& tile, std::int64_t base) {
  near_.clear();
  far_.clear();
  far_entries_.resize(tile.block().size());
  Entry* far = far_entries_.data();
  for (const Row& row : sorted_) {
    const Entry* first = row.entries;
    const Entry* last = row.entries + row.length;
    const Entry* far_begin = far;
    while (first != last && tile.column(*first) < base) *far++ = *first++;
    while (first != last && tile.column(last[-1]) >= base + narrow_span) --last;
    far = std::copy(last, row.entries + row.length, far);
    near_.push_back({row.row, static_cast<int>(last - first), first});
    far_.push_back({row.row, static_cast<int>(far - far_begin), far_begin});
  }
}

void SlicesEncoder::encode(TileWriter& tile, const std::vector<Row>& rows, SegmentsEncoder& segments) {
  for (const Row& row : rows) {
    if (row.length > max_slice_length) segments.add(tile, row, 1);
  }
  sort_rows(rows, sorted_);
  const auto outliers_end = sorted_.begin() + static_cast<std::ptrdiff_t>(count_outliers(sorted_));
  std::for_each(sorted_.begin(), outliers_end, [&](const Row& row) { segments.add(tile, row, 1); });
  sorted_.erase(sorted_.begin(), outliers_end);
  if (sorted_.empty()) return;

  std::int64_t lowest = max_columns;
  std::int64_t highest = 0;
  sample_.clear();
  for (const Row& row : sorted_) {
    lowest = std::min(lowest, tile.column(row.entries[0]));
    highest = std::max(highest, tile.column(row.entries[row.length - 1]));
    sample_.push_back(tile.column(row.entries[row.length / 2]));
  }
  if (highest - lowest < narrow_span) return write_part<std::uint16_t>(tile, sorted_, lowest);

  // Often a few distant entries are all that keeps the rest from 16-bit offsets. They then get a part of their own.
  const auto median = sample_.begin() + static_cast<std::ptrdiff_t>(sample_.size() / 2);
  std::nth_element(sample_.begin(), median, sample_.end());
  const std::int64_t base = std::clamp(*median - narrow_span / 2, lowest, highest + 1 - narrow_span);
  split_at_window(tile, base);
  std::int64_t gain = 0;
  for (const Row& row : near_) gain += row.length - 1;
  for (const Row& row : far_) gain -= row.length > 0 ? second_visit_cost : 0;
  if (gain <= 0) return write_part<std::uint32_t>(tile, sorted_, lowest);
  sort_rows(near_, sorted_);
  write_part<std::uint16_t>(tile, sorted_, base);
  sort_rows(far_, sorted_);
  write_part<std::uint32_t>(tile, sorted_, lowest);
}

}  // namespace pyknos::detail::tiled
