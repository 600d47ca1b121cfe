#include "shared_table.hpp"

#include <pyknos/core/detail/host/pages.hpp>
#include <pyknos/core/detail/host/parallel.hpp>

#include <algorithm>
#include <cstdlib>

namespace pyknos::detail::tiled {

SharedTable::SharedTable(ScalarKind scalar, std::int64_t arrays, std::int64_t length)
    : scalar_size_(size_of(scalar)), arrays_(arrays), length_(length) {
  data_.reset(static_cast<std::uint8_t*>(std::calloc(bytes() + 1, 1)), std::free);  // Leaves the pages untouched.
  if (!data_) throw std::bad_alloc();
  prefer_huge_pages(data_.get(), bytes());
}

void SharedTable::move_to(std::uint8_t* destination) const {
  constexpr std::int64_t slab = 8 << 20;
  if (bytes() == 0) return;
  const int threads = host_threads();
  host_parallel_for("pyknos::place_table", threads, [&](std::int64_t thread) {
    for (std::int64_t array = 0; array < arrays_; ++array) {
      const auto start = [&](std::int64_t part) { return (array * length_ + length_ * part / threads) * scalar_size_; };
      for (std::int64_t begin = start(thread); begin < start(thread + 1); begin += slab) {
        const std::int64_t size = std::min(slab, start(thread + 1) - begin);
        std::copy_n(data_.get() + begin, size, destination + begin);
        if (bytes() > slab) release_pages(data_.get() + begin, size);
      }
    }
  });
}

}  // namespace pyknos::detail::tiled
