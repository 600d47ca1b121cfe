#include "segments.hpp"

namespace pyknos::detail::tiled {
namespace {

/// A segment ends in a masked step, a sum across the lanes and often a mispredicted branch. A row is cut only into
/// pieces that are long enough to pay for that.
constexpr int min_piece = 48;

template <class Offset>
void write_offsets(TileWriter& tile, const Entry* entries, int length) {
  const int padded = round_up(length, pack_size);
  const std::int64_t base = tile.column(entries[0]);
  auto* offsets = tile.indices().extend<Offset>(padded);
  for (int i = 0; i < length; ++i) offsets[i] = static_cast<Offset>(tile.column(entries[i]) - base);
  std::fill(offsets + length, offsets + padded, 0);
}

}  // namespace

std::vector<SegmentsEncoder::Segment>& SegmentsEncoder::list(PartKind kind, int height) {
  return lists_[static_cast<int>(kind) - static_cast<int>(PartKind::runs)][height - 1];
}

void SegmentsEncoder::add(const TileWriter& tile, const Row& row, int height) {
  const auto consecutive = [&](int first, int last) {
    return tile.column(row.entries[last]) - tile.column(row.entries[first]) == last - first;
  };
  const int min_run = std::min<int>(min_piece, row.length);
  scattered_.clear();
  int taken = 0;
  for (int begin = 0; begin + min_run <= row.length; ++begin) {
    if (!consecutive(begin, begin + min_run - 1)) continue;
    int end = begin + min_run;
    while (end < row.length && consecutive(begin, end)) ++end;
    list(PartKind::runs, height).push_back({row.row, static_cast<int>(entries_.size()), end - begin});
    entries_.insert(entries_.end(), row.entries + begin, row.entries + end);
    scattered_.insert(scattered_.end(), row.entries + taken, row.entries + begin);
    taken = end;
    begin = end - 1;
  }
  const auto begin = static_cast<int>(entries_.size());
  entries_.insert(entries_.end(), scattered_.begin(), scattered_.end());
  entries_.insert(entries_.end(), row.entries + taken, row.entries + row.length);
  add_scattered(tile, row.row, height, begin);
}

/// Covers entries_ from `begin` on with 16-bit segments, or with a 32-bit one if those would be short.
void SegmentsEncoder::add_scattered(const TileWriter& tile, int row, int height, int begin) {
  const auto end = static_cast<int>(entries_.size());
  auto& narrow = list(PartKind::segments16, height);
  const std::size_t before = narrow.size();
  for (int first = begin; first < end;) {
    const std::int64_t limit = tile.column(entries_[first]) + narrow_span;
    const auto stop = std::partition_point(entries_.begin() + first, entries_.end(),
                                           [&](Entry entry) { return tile.column(entry) < limit; });
    narrow.push_back({row, first, static_cast<int>(stop - entries_.begin()) - first});
    first += narrow.back().length;
  }
  const auto pieces = static_cast<int>(narrow.size() - before);
  if (pieces > 1 && pieces * min_piece > end - begin) {
    narrow.resize(before);
    list(PartKind::segments32, height).push_back({row, begin, end - begin});
  }
}

void SegmentsEncoder::write(TileWriter& tile, PartKind kind, int height, const Segment& segment) const {
  const Entry* entries = entries_.data() + segment.begin;
  tile.indices().put(SegmentHeader{static_cast<std::int32_t>(tile.column(entries[0])),
                                   static_cast<std::uint16_t>(segment.length),
                                   static_cast<std::uint16_t>(segment.row)});
  if (kind == PartKind::segments16) write_offsets<std::uint16_t>(tile, entries, segment.length);
  if (kind == PartKind::segments32) write_offsets<std::uint32_t>(tile, entries, segment.length);

  const std::int64_t row_length = tile.block().length(segment.row);
  Entry* order = tile.next_values(segment.length * height);
  const auto interleave = [&](int first, auto count) {
    for (int below = 0; below < height; ++below, order += count) {
      for (int i = 0; i < count; ++i) order[i] = static_cast<Entry>(entries[first + i] + below * row_length);
    }
  };
  int first = 0;
  for (; first + pack_size <= segment.length; first += pack_size) interleave(first, Constant<pack_size>());
  interleave(first, segment.length - first);
}

void SegmentsEncoder::flush(TileWriter& tile) {
  for (const PartKind kind : {PartKind::runs, PartKind::segments16, PartKind::segments32}) {
    for (int height = 1; height <= max_segment_height; ++height) {
      auto& segments = list(kind, height);
      if (segments.empty()) continue;
      tile.begin_part(kind, segments.size(), height);
      for (const Segment& segment : segments) write(tile, kind, height, segment);
      segments.clear();
    }
  }
  entries_.clear();
}

}  // namespace pyknos::detail::tiled
