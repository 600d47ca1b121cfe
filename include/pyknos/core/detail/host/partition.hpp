/// Sharing an ordered list of items, such as rows or chunks, among threads.
#pragma once

#include <algorithm>
#include <atomic>
#include <cstdint>

namespace pyknos::detail {

/// The last of some items that has no more than `work` before it. work_before(i) is the work of items 0 to i - 1.
template <class WorkBefore>
std::int64_t last_item_before(std::int64_t work, std::int64_t items, const WorkBefore& work_before) {
  std::int64_t low = 0;
  for (std::int64_t high = items; high - low > 1;) {
    const std::int64_t middle = low + (high - low) / 2;
    (work_before(middle) <= work ? low : high) = middle;
  }
  return low;
}

/// The first item of one of `parts` contiguous shares of equal work.
template <class WorkBefore>
std::int64_t share_start(std::int64_t part, std::int64_t parts, std::int64_t items, const WorkBefore& work_before) {
  if (part == 0) return 0;
  if (part == parts || items == 0) return items;
  const std::int64_t total = work_before(items);
  const std::int64_t target = total / parts * part + total % parts * part / parts;
  const std::int64_t low = last_item_before(target, items, work_before);
  return target - work_before(low) <= work_before(low + 1) - target ? low : low + 1;
}

/// Hands out fewer than 2^32 items. Each worker goes through its own share, which is the memory that it touched first,
/// and then helps its neighbours from the far end of theirs. That absorbs what no estimate of the work can know: cache
/// misses, mispredicted branches and busy cores. It needs no heap.
class SharedRanges {
 public:
  template <class WorkBefore>
  SharedRanges(int workers, std::int64_t items, const WorkBefore& work_before)
      : workers_(workers), shares_(std::min(workers, max_shares)) {
    std::uint64_t begin = 0;
    for (int i = 0; i < shares_; ++i) {
      const auto end = static_cast<std::uint64_t>(share_start(i + 1, shares_, items, work_before));
      share_[i].range.store(end << 32 | begin, std::memory_order_relaxed);
      begin = end;
    }
  }

  /// Calls f(begin, end) on ranges until none is left for this worker.
  template <class F>
  void work(int worker, const F& f) {
    const int own = static_cast<int>(std::int64_t{worker} * shares_ / workers_);
    drain(share_[own], true, f);
    for (int step = 1; step < std::min(shares_, neighbours + 1); ++step) {
      drain(share_[(own + step) % shares_], false, f);
    }
  }

 private:
  static constexpr int max_shares = 256;
  static constexpr int neighbours = 3;

  struct alignas(64) Share {
    std::atomic<std::uint64_t> range;  // end << 32 | begin
  };

  template <class F>
  static void drain(Share& share, bool from_front, const F& f) {
    std::uint64_t range = share.range.load(std::memory_order_relaxed);
    for (;;) {
      const std::uint64_t begin = range & UINT32_MAX;
      const std::uint64_t end = range >> 32;
      if (begin == end) return;
      const std::uint64_t count = (end - begin + 2) / 3;
      const std::uint64_t rest = from_front ? range + count : range - (count << 32);
      if (!share.range.compare_exchange_weak(range, rest, std::memory_order_relaxed)) continue;
      const std::uint64_t first = from_front ? begin : end - count;
      f(static_cast<std::int64_t>(first), static_cast<std::int64_t>(first + count));
      range = share.range.load(std::memory_order_relaxed);
    }
  }

  int workers_;
  int shares_;
  Share share_[max_shares];
};

}  // namespace pyknos::detail
