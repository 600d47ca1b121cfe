#pragma once

#include <pyknos/core/detail/host/parallel.hpp>

#include <algorithm>

namespace pyknos::detail {

/// A range cut into pieces of one size, so that what is made from them does not depend on the thread count.
class Blocks {
 public:
  Blocks(std::int64_t items, std::int64_t size) : items_(items), size_(size) {}

  std::int64_t count() const { return (items_ + size_ - 1) / size_; }

  /// Calls f(block, begin, end) for each piece, in parallel.
  template <class F>
  void for_each(const char* label, const F& f) const {
    host_parallel_for(label, count(),
                      [&](std::int64_t block) { f(block, block * size_, std::min(items_, (block + 1) * size_)); });
  }

 private:
  std::int64_t items_;
  std::int64_t size_;
};

}  // namespace pyknos::detail
