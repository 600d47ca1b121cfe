#include <pyknos/core/detail/host_parallel.hpp>
#include <pyknos/core/detail/pages.hpp>
#include <pyknos/core/detail/partition.hpp>
#include <pyknos/formats/detail/encoder.hpp>

namespace pyknos::detail {
namespace {

/// One thread's part of a stream, held until its place is known. It is kept in slabs that are given back as they are
/// copied out, so that the matrix is never in memory twice.
class Staging {
 public:
  void append(const ByteWriter& chunk) {
    const auto bytes = static_cast<std::size_t>(chunk.size());
    if (slabs_.empty() || slabs_.back().size() + bytes > slabs_.back().capacity()) {
      slabs_.emplace_back().reserve(std::max(bytes, std::clamp(size_, smallest_slab, largest_slab)));
    }
    slabs_.back().insert(slabs_.back().end(), chunk.data(), chunk.data() + bytes);
    size_ += bytes;
  }

  std::int64_t size() const { return static_cast<std::int64_t>(size_); }

  void move_to(std::uint8_t* destination) {
    for (auto& slab : slabs_) {
      destination = std::copy(slab.begin(), slab.end(), destination);
      if (slab.capacity() >= largest_slab) release_pages(slab.data(), static_cast<std::int64_t>(slab.size()));
      std::vector<std::uint8_t>().swap(slab);
    }
  }

 private:
  static constexpr std::size_t smallest_slab = std::size_t{1} << 16;
  static constexpr std::size_t largest_slab = std::size_t{1} << 21;
  std::vector<std::vector<std::uint8_t>> slabs_;
  std::size_t size_ = 0;
};

struct Share {
  std::int64_t begin = 0;
  std::int64_t end = 0;
  Staging indices, values;
};

/// The directory's rows and entries.
std::vector<ChunkStart> cut_into_chunks(const CrsInput& a, std::int64_t chunk_entries) {
  constexpr std::int64_t preferred_multiple = 32;  // Of rows: formats that give each row a lane then fill their lanes.
  std::vector<ChunkStart> directory;
  a.row_map.visit([&](const auto* map) {
    for (std::int64_t row = 0; row < a.rows;) {
      const std::int64_t entry = map[row];
      const auto* limit = map + std::min(a.rows, row + max_chunk_rows) + 1;
      std::int64_t count = std::upper_bound(map + row, limit, entry + chunk_entries) - (map + row) - 1;
      if (count > preferred_multiple && row + count < a.rows) count -= count % preferred_multiple;
      count = std::max<std::int64_t>(count, 1);
      const std::int64_t entries = map[row + count] - entry;
      const std::int64_t pieces = std::max<std::int64_t>((entries + max_chunk_entries - 1) / max_chunk_entries, 1);
      const std::int64_t piece_entries = (entries + pieces - 1) / pieces;
      for (std::int64_t i = 0; i < pieces; ++i) directory.push_back({row, entry + i * piece_entries, 0, 0});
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
  for (const Section& section : {layout.directory, layout.table, layout.indices, layout.values}) {
    std::fill(data + end, data + section.offset, 0);
    end = section.offset + section.bytes;
  }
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

Draft encode_chunks(const CrsInput& input, Format format, std::int64_t chunk_entries,
                    const std::function<ChunkEncoder()>& make_encoder) {
  struct Staged {
    std::vector<ChunkStart> directory;
    std::vector<Share> shares;
  };
  const int threads = host_threads();
  const auto staged = std::make_shared<Staged>(Staged{cut_into_chunks(input, chunk_entries), {}});
  auto& directory = staged->directory;
  staged->shares.resize(threads);

  Layout layout = layout_of(input, format);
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
  layout.place_sections();

  const auto write = [staged, layout, threads](std::uint8_t* data) {
    auto* written = reinterpret_cast<ChunkStart*>(data + layout.directory.offset);
    written[layout.chunks] = staged->directory.back();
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
