#pragma once

#include <pyknos/core/detail/bytes/byte_writer.hpp>
#include <pyknos/core/detail/host/pages.hpp>
#include <pyknos/formats/detail/layout.hpp>

namespace pyknos::detail {

/// One thread's part of a stream, held until its place is known. It is kept in slabs that are given back as they are
/// copied out, so that the matrix is never in memory twice.
class Staging {
 public:
  void append(const ByteWriter& chunk) {
    const auto bytes = static_cast<std::size_t>(chunk.size());
    if (slabs_.empty() || slabs_.back().size() + bytes > slabs_.back().capacity()) {
      slabs_.emplace_back().reserve(std::max(bytes, std::clamp(size_, smallest_slab, largest_slab)));
      prefer_huge_pages(slabs_.back().data(), static_cast<std::int64_t>(slabs_.back().capacity()));
    }
    slabs_.back().insert(slabs_.back().end(), chunk.data(), chunk.data() + bytes);
    size_ += bytes;
  }

  std::int64_t size() const { return static_cast<std::int64_t>(size_); }

  void move_to(std::uint8_t* destination) {
    for (auto& slab : slabs_) {
      destination = std::copy(slab.begin(), slab.end(), destination);
      if (slab.capacity() >= largest_slab / 4) release_pages(slab.data(), static_cast<std::int64_t>(slab.size()));
      std::vector<std::uint8_t>().swap(slab);
    }
  }

 private:
  static constexpr std::size_t smallest_slab = std::size_t{1} << 16;
  static constexpr std::size_t largest_slab = std::size_t{1} << 23;
  std::vector<std::vector<std::uint8_t>> slabs_;
  std::size_t size_ = 0;
};

/// The chunks that one thread has encoded.
class StagedChunks {
 public:
  void append(std::int64_t first_row, std::int64_t entries, const ByteWriter& indices, const ByteWriter& values) {
    directory_.push_back({first_row, std::exchange(entries_, entries_ + entries), indices_.size(), values_.size()});
    indices_.append(indices);
    values_.append(values);
  }

  /// Places these chunks after those of a layout, and counts them in its chunks, its entries and its streams.
  void add_to(Layout& layout) {
    first_chunk_ = layout.chunks;
    for (ChunkStart& own : directory_)
      own = {own.row, own.entry + layout.nnz, own.indices + layout.indices.bytes, own.values + layout.values.bytes};
    layout.chunks += static_cast<std::int64_t>(directory_.size());
    layout.nnz += entries_;
    layout.directory.bytes = (layout.chunks + 1) * static_cast<std::int64_t>(sizeof(ChunkStart));
    layout.indices.bytes += indices_.size();
    layout.values.bytes += values_.size();
  }

  const std::vector<ChunkStart>& directory() const { return directory_; }

  void move_to(const Layout& layout, std::uint8_t* data) {
    if (directory_.empty()) return;
    std::copy(directory_.begin(), directory_.end(),
              reinterpret_cast<ChunkStart*>(data + layout.directory.offset) + first_chunk_);
    indices_.move_to(data + layout.indices.offset + directory_[0].indices);
    values_.move_to(data + layout.values.offset + directory_[0].values);
  }

 private:
  std::vector<ChunkStart> directory_;
  Staging indices_, values_;
  std::int64_t entries_ = 0, first_chunk_ = 0;
};

}  // namespace pyknos::detail
