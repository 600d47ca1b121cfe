#pragma once

#include <pyknos/core/detail/portability.hpp>

#include <algorithm>
#include <cstring>
#include <vector>

namespace pyknos::detail {

/// A growing byte stream that keeps its memory when it is cleared.
class ByteWriter {
 public:
  const std::uint8_t* data() const { return bytes_.data(); }
  std::int64_t size() const { return size_; }
  void clear() { size_ = 0; }
  void shorten_to(std::int64_t size) { size_ = size; }

  /// Adds room for `count` objects, for the caller to fill before the next call. The stream must be aligned for them.
  template <class T>
  T* extend(std::int64_t count) {
    const std::int64_t start = size_;
    size_ += count * static_cast<std::int64_t>(sizeof(T));
    if (size_ > static_cast<std::int64_t>(bytes_.size())) bytes_.resize(2 * size_);
    return reinterpret_cast<T*>(bytes_.data() + start);
  }

  template <class T>
  void append(const T* objects, std::int64_t count) {
    const std::int64_t bytes = count * static_cast<std::int64_t>(sizeof(T));
    if (bytes > 0) std::memcpy(extend<std::uint8_t>(bytes), objects, bytes);
  }

  template <class T>
  void put(const T& object) {
    append(&object, 1);
  }

  /// Replaces an object that was put at a known position.
  template <class T>
  void overwrite(std::int64_t position, const T& object) {
    std::memcpy(bytes_.data() + position, &object, sizeof(T));
  }

  void put_zeros(std::int64_t bytes) { std::fill_n(extend<std::uint8_t>(bytes), bytes, 0); }
  void align(std::int64_t alignment) { put_zeros(round_up(size_, alignment) - size_); }

 private:
  std::vector<std::uint8_t> bytes_;
  std::int64_t size_ = 0;
};

}  // namespace pyknos::detail
