#include "staging.hpp"

#include <pyknos/core/detail/host/pages.hpp>
#include <pyknos/core/detail/host/parallel.hpp>
#include <pyknos/core/detail/host/partition.hpp>
#include <pyknos/formats/detail/encoder.hpp>

namespace pyknos::detail {
namespace {

struct Share {
  std::int64_t begin = 0;
  std::int64_t end = 0;
  Staging indices, values;
};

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

void encode_share(const CrsInput& input, const ChunkEncoder& encode_chunk, std::vector<ChunkStart>& directory,
                  Share& share) {
  const int alignment = std::max(8, size_of(input.scalar));
  RowBlock block;
  ByteWriter indices;
  ByteWriter values;
  for (std::int64_t chunk = share.begin; chunk < share.end; ++chunk) {
    ChunkStart& start = directory[chunk];
    const ChunkStart& next = directory[chunk + 1];
    block.assign(input, start.row, std::max(1, static_cast<int>(next.row - start.row)), start.entry, next.entry);
    indices.clear();
    values.clear();
    encode_chunk(block, indices, values);
    indices.align(8);
    values.align(alignment);
    start.indices = share.indices.size();
    start.values = share.values.size();
    share.indices.append(indices);
    share.values.append(values);
  }
}

}  // namespace

void Draft::write(std::uint8_t* data) const {
  prefer_huge_pages(data, layout.bytes());
  write_sections(data);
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
  struct Staged {
    std::vector<ChunkStart> directory;
    std::vector<Share> shares;
    Tables tables;
  };
  const int threads = host_threads();
  const auto staged = std::make_shared<Staged>(Staged{cut_into_chunks(input, cuts), {}, std::move(tables)});
  auto& directory = staged->directory;
  staged->shares.resize(threads);

  layout.chunks = static_cast<std::int64_t>(directory.size()) - 1;
  layout.cuts_rows = std::adjacent_find(directory.begin(), directory.end(),
                                        [](const auto& a, const auto& b) { return a.row == b.row; }) != directory.end();

  const auto work_before = [&](std::int64_t chunk) { return work_of(directory[chunk].row, directory[chunk].entry); };
  host_parallel_for("pyknos::encode", threads, [&](std::int64_t thread) {
    Share& share = staged->shares[thread];
    share.begin = share_start(thread, threads, layout.chunks, work_before);
    share.end = share_start(thread + 1, threads, layout.chunks, work_before);
    if (share.begin < share.end) encode_share(input, make_encoder(), directory, share);
  });

  for (const Share& share : staged->shares) {
    for (std::int64_t chunk = share.begin; chunk < share.end; ++chunk) {
      directory[chunk].indices += layout.indices.bytes;
      directory[chunk].values += layout.values.bytes;
    }
    layout.indices.bytes += share.indices.size();
    layout.values.bytes += share.values.size();
  }
  directory.back().indices = layout.indices.bytes;
  directory.back().values = layout.values.bytes;
  layout.directory.bytes = static_cast<std::int64_t>(directory.size() * sizeof(ChunkStart));
  layout.order.bytes = static_cast<std::int64_t>(staged->tables.order.size());
  layout.index_table.bytes = static_cast<std::int64_t>(staged->tables.indices.size());
  layout.value_table.bytes += static_cast<std::int64_t>(staged->tables.values.size());
  layout.place_sections();

  const auto write = [staged, layout, threads](std::uint8_t* data) {
    auto* written = reinterpret_cast<ChunkStart*>(data + layout.directory.offset);
    written[layout.chunks] = staged->directory.back();
    std::copy_n(staged->tables.order.begin(), layout.order.bytes, data + layout.order.offset);
    std::copy_n(staged->tables.indices.begin(), layout.index_table.bytes, data + layout.index_table.offset);
    std::copy(staged->tables.values.begin(), staged->tables.values.end(), data + layout.value_table.offset);
    host_parallel_for("pyknos::place", threads, [&](std::int64_t thread) {
      Share& share = staged->shares[thread];
      const ChunkStart* first = staged->directory.data() + share.begin;
      std::copy_n(first, share.end - share.begin, written + share.begin);
      share.indices.move_to(data + layout.indices.offset + first->indices);
      share.values.move_to(data + layout.values.offset + first->values);
    });
  };
  return {layout, write};
}

}  // namespace pyknos::detail
