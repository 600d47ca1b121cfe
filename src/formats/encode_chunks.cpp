#include "staging.hpp"

#include <pyknos/core/detail/host/pages.hpp>
#include <pyknos/core/detail/host/parallel.hpp>
#include <pyknos/core/detail/host/partition.hpp>
#include <pyknos/formats/detail/encoder.hpp>

namespace pyknos::detail {
namespace {

/// The rows of the chunk that starts at map[0], of the `most` that it could have.
template <class Offset>
std::int64_t chunk_rows(const Offset* map, std::int64_t row, std::int64_t most, bool is_last, const Cuts& cuts) {
  constexpr std::int64_t preferred_multiple = 32;  // Formats that give each row a lane then fill their lanes.
  std::int64_t count = std::upper_bound(map, map + most + 1, map[0] + cuts.entries) - map - 1;
  if (count == most && is_last) return count;
  if (const std::int64_t height = cuts.slice_height; height > 0) {
    count = std::min(most, std::max(count - (row + count) % height, height - row % height));
    for (std::int64_t i = 0; i < count && cuts.cut_long_rows; ++i) {
      if (static_cast<std::int64_t>(map[i + 1] - map[i]) > max_chunk_entries) count = i;
    }
  } else if (count > preferred_multiple) {
    count -= count % preferred_multiple;
  }
  count = std::max<std::int64_t>(count, 1);
  if (cuts.joins_previous) {
    while (count > 1 && cuts.joins_previous(row + count)) --count;
    while (cuts.joins_previous(row + count)) ++count;
  }
  return count;
}

/// The directory's rows and entries.
std::vector<ChunkStart> cut_into_chunks(const CrsInput& a, const Cuts& cuts) {
  std::vector<ChunkStart> directory;
  a.row_map.visit([&](const auto* map) {
    for (std::int64_t row = 0; row < a.rows;) {
      const std::int64_t entry = map[row];
      const auto forced = std::upper_bound(cuts.forced.begin(), cuts.forced.end(), row);
      const std::int64_t limit = forced == cuts.forced.end() ? a.rows : *forced;
      const std::int64_t most = std::min<std::int64_t>(limit - row, max_chunk_rows);
      const std::int64_t count = chunk_rows(map + row, row, most, row + most == limit, cuts);
      const auto add = [&](std::int64_t begin, std::int64_t /*end*/) { directory.push_back({row, begin, 0, 0}); };
      cuts.cut_long_rows&& count == 1 ? for_each_piece(entry, map[row + 1], add) : add(entry, 0);
      row += count;
    }
  });
  directory.push_back({a.rows, a.nnz(), 0, 0});
  return directory;
}

void encode_share(const CrsInput& input, const ChunkEncoder& encode_chunk, const ChunkStart* start,
                  const ChunkStart* end, StagedChunks& share) {
  RowBlock block;
  ByteWriter indices, values;
  for (; start != end; ++start) {
    block.assign(input, start->row, std::max(1, static_cast<int>(start[1].row - start->row)), start->entry,
                 start[1].entry);
    indices.clear();
    values.clear();
    encode_chunk(block, indices, values);
    indices.align(8);
    values.align(std::max(8, size_of(input.scalar)));
    share.append(start->row, block.size(), indices, values);
  }
}

}  // namespace

void Draft::write(std::uint8_t* data) const {
  prefer_huge_pages(data, layout.bytes());
  write_sections(data);
  if (layout.directory.bytes != 0) {
    reinterpret_cast<ChunkStart*>(data + layout.directory.offset)[layout.chunks] = {
        layout.rows, layout.nnz, layout.indices.bytes, layout.values.bytes};
  }
  std::int64_t end = 0;
  Layout copy = layout;
  for (const Section* section : copy.sections()) {
    std::fill(data + end, data + section->offset, 0);
    end = section->offset + section->bytes;
  }
  std::fill(data + end, data + layout.bytes(), 0);
}

Layout layout_of(const CrsInput& input, Format format) {
  Layout layout;
  layout.format = format;
  layout.scalar = input.scalar;
  layout.rows = input.rows;
  layout.cols = input.cols;
  layout.nnz = input.nnz();
  return layout;
}

std::int64_t preferred_chunk_entries(const CrsInput& input) {
  return std::clamp<std::int64_t>(input.nnz() / 32, 2048, 16384);
}

Draft encode_chunks(const CrsInput& input, Layout layout, const Cuts& cuts, Tables tables,
                    const std::function<ChunkEncoder()>& make_encoder) {
  const std::vector<ChunkStart> starts = cut_into_chunks(input, cuts);
  const int threads = host_threads();
  const auto shares = std::make_shared<std::vector<StagedChunks>>(threads);
  const auto first_of = [&](std::int64_t thread) {
    return &starts[share_start(thread, threads, static_cast<std::int64_t>(starts.size()) - 1,
                               [&](std::int64_t chunk) { return work_of(starts[chunk].row, starts[chunk].entry); })];
  };
  host_parallel_for("pyknos::encode", threads, [&](std::int64_t thread) {
    const ChunkStart *begin = first_of(thread), *end = first_of(thread + 1);
    if (begin < end) encode_share(input, make_encoder(), begin, end, (*shares)[thread]);
  });

  layout.nnz = 0;
  for (StagedChunks& share : *shares) share.add_to(layout);
  layout.cuts_rows = std::adjacent_find(starts.begin(), starts.end(),
                                        [](const auto& a, const auto& b) { return a.row == b.row; }) != starts.end();
  layout.order.bytes = static_cast<std::int64_t>(tables.order.size());
  layout.index_table.bytes = static_cast<std::int64_t>(tables.indices.size());
  layout.value_table.bytes += static_cast<std::int64_t>(tables.values.size());
  layout.place_sections();

  const auto write = [shares, kept = std::make_shared<const Tables>(std::move(tables)), layout,
                      threads](std::uint8_t* data) {
    std::copy(kept->order.begin(), kept->order.end(), data + layout.order.offset);
    std::copy(kept->indices.begin(), kept->indices.end(), data + layout.index_table.offset);
    std::copy(kept->values.begin(), kept->values.end(), data + layout.value_table.offset);
    host_parallel_for("pyknos::place", threads, [&](std::int64_t thread) { (*shares)[thread].move_to(layout, data); });
  };
  return {layout, write};
}

}  // namespace pyknos::detail
