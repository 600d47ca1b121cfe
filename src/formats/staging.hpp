#pragma once

#include <pyknos/core/detail/bytes/byte_writer.hpp>
#include <pyknos/core/detail/host/pages.hpp>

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

}  // namespace pyknos::detail
