/// Large arrays on the host, and the parallel loops that fill them.
#pragma once

#include <pyknos/core/detail/host/pages.hpp>
#include <pyknos/core/detail/host/parallel.hpp>

#include <algorithm>
#include <memory>
#include <numeric>
#include <utility>
#include <vector>

namespace pyknos::detail {

/// An array that starts uninitialised, so that no single thread has to go through it.
template <class T>
class HostArray {
 public:
  HostArray() = default;
  explicit HostArray(std::int64_t size) : data_(new T[size]), size_(size) {
    prefer_huge_pages(data(), size * static_cast<std::int64_t>(sizeof(T)));
  }

  T* data() const { return data_.get(); }
  std::int64_t size() const { return size_; }
  T& operator[](std::int64_t i) const { return data_[i]; }

 private:
  std::unique_ptr<T[]> data_;
  std::int64_t size_ = 0;
};

/// Memory that is kept from call to call, and only ever grows.
class Scratch {
 public:
  /// Returns uninitialised memory that is aligned to a cache line, and valid until the next call.
  template <class T>
  T* room(std::int64_t count) {
    const auto lines = static_cast<std::int64_t>(count * sizeof(T) / sizeof(Line) + 1);
    if (lines > lines_.size()) lines_ = HostArray<Line>(lines);
    return reinterpret_cast<T*>(lines_.data());
  }

 private:
  struct alignas(64) Line {
    std::uint8_t bytes[64];
  };
  HostArray<Line> lines_;
};

/// Calls f(part, begin, end) on each of host_threads() equal parts of 0 ... count - 1, in parallel.
template <class F>
void for_ranges(const char* label, std::int64_t count, const F& f) {
  const int parts = host_threads();
  const auto start = [&](std::int64_t part) { return count / parts * part + count % parts * part / parts; };
  host_parallel_for(label, parts, [&](std::int64_t part) { f(static_cast<int>(part), start(part), start(part + 1)); });
}

/// Calls f(0) ... f(count - 1) in parallel.
template <class F>
void for_each_index(const char* label, std::int64_t count, const F& f) {
  for_ranges(label, count, [&](int /*part*/, std::int64_t begin, std::int64_t end) {
    for (std::int64_t i = begin; i < end; ++i) f(i);
  });
}

/// Copies to untouched memory.
inline void copy_in_parallel(const std::uint8_t* from, std::int64_t bytes, std::uint8_t* to) {
  prefer_huge_pages(to, bytes);
  for_ranges("pyknos::copy", bytes, [&](int /*part*/, std::int64_t begin, std::int64_t end) {
    std::copy(from + begin, from + end, to + begin);
  });
}

/// The sum of f(i) for i from 0 to count - 1. The pieces are fixed, so the sum does not depend on the threads.
template <class Sum, class F>
Sum add_up(std::int64_t count, const F& f) {
  constexpr std::int64_t piece = 4096;
  constexpr int ways = 4;
  std::vector<Sum> sums((count + piece - 1) / piece);
  for_each_index("pyknos::add_up", sums.size(), [&](std::int64_t number) {
    Sum way[ways] = {};
    std::int64_t i = number * piece;
    const std::int64_t end = std::min(count, i + piece);
    for (; i + ways <= end; i += ways) {
      for (int k = 0; k < ways; ++k) way[k] += f(i + k);
    }
    for (; i < end; ++i) way[0] += f(i);
    sums[number] = (way[0] + way[1]) + (way[2] + way[3]);
  });
  return std::accumulate(sums.begin(), sums.end(), Sum(0));
}

/// Adds to each of some numbers all those before it.
template <class T>
void accumulate_in_place(T* numbers, std::int64_t count) {
  std::vector<T> before(host_threads() + 1);
  for_ranges("pyknos::add_up", count, [&](int part, std::int64_t begin, std::int64_t end) {
    before[part + 1] = std::accumulate(numbers + begin, numbers + end, T{0});
  });
  std::partial_sum(before.begin(), before.end(), before.begin());
  for_ranges("pyknos::add_up", count, [&](int part, std::int64_t begin, std::int64_t end) {
    T sum = before[part];
    for (std::int64_t i = begin; i < end; ++i) numbers[i] = sum += numbers[i];
  });
}

/// Writes 0 ... count - 1 to `sorted` by ascending key_of(i), and in their own order where keys are equal. Returns
/// where each of the keys 0 ... keys - 1 starts, and the end.
template <class KeyOf>
std::vector<std::uint32_t> sort_by_key(std::int64_t count, std::int64_t keys, const KeyOf& key_of,
                                       std::uint32_t* sorted) {
  constexpr const char* label = "pyknos::sort_by_key";
  std::vector<std::vector<std::uint32_t>> next(host_threads());
  for_ranges(label, count, [&](int part, std::int64_t begin, std::int64_t end) {
    next[part].resize(keys);
    for (std::int64_t i = begin; i < end; ++i) ++next[part][key_of(i)];
  });
  std::vector<std::uint32_t> starts(keys + 1);
  for_each_index(label, keys, [&](std::int64_t key) {
    std::uint32_t total = 0;
    for (auto& counts : next) counts[key] = std::exchange(total, total + counts[key]);
    starts[key + 1] = total;
  });
  accumulate_in_place(starts.data(), keys + 1);
  for_ranges(label, count, [&](int part, std::int64_t begin, std::int64_t end) {
    for (std::int64_t i = begin; i < end; ++i) {
      const auto key = key_of(i);
      sorted[starts[key] + next[part][key]++] = static_cast<std::uint32_t>(i);
    }
  });
  return starts;
}

}  // namespace pyknos::detail
