#pragma once

#include <pyknos/core/detail/bytes/bits.hpp>
#include <pyknos/core/detail/host/pages.hpp>

#include <vector>

namespace pyknos::detail {

/// Numbers distinct bit patterns in the order of their first appearance. It keeps its memory when it is cleared.
template <class Bits>
class Dictionary {
 public:
  explicit Dictionary(std::int64_t expected = 0) { clear(expected); }

  void clear(std::int64_t expected) {
    values_.clear();
    rehash(expected);
  }

  /// The value's number, which is new if the value is.
  std::uint32_t insert(const Bits& value) {
    const std::size_t slot = slot_of(value);
    if (slots_[slot] != empty) return slots_[slot];
    const auto code = static_cast<std::uint32_t>(values_.size());
    slots_[slot] = code;
    values_.push_back(value);
    if (values_.size() * 3 > slots_.size()) rehash(2 * size());
    return code;
  }

  /// Makes a later insertion faster in a dictionary that has outgrown the cache.
  void prefetch(const Bits& value) const { detail::prefetch(&slots_[hash(value) >> shift_]); }

  /// The number of a value that was inserted.
  std::uint32_t find(const Bits& value) const { return slots_[slot_of(value)]; }

  std::int64_t size() const { return static_cast<std::int64_t>(values_.size()); }
  const std::vector<Bits>& values() const { return values_; }

 private:
  static constexpr std::uint32_t empty = UINT32_MAX;

  std::size_t slot_of(const Bits& value) const {
    std::size_t slot = hash(value) >> shift_;
    while (slots_[slot] != empty && values_[slots_[slot]] != value) slot = (slot + 1) & (slots_.size() - 1);
    return slot;
  }

  void rehash(std::int64_t expected) {
    int bits = 6;
    while ((std::int64_t{1} << bits) < 4 * expected) ++bits;
    shift_ = 64 - bits;
    slots_.clear();
    slots_.reserve(std::size_t{1} << bits);
    prefer_huge_pages(slots_.data(), std::int64_t{4} << bits);
    slots_.resize(std::size_t{1} << bits, empty);
    for (std::size_t code = 0; code < values_.size(); ++code) {
      if (code + 16 < values_.size()) prefetch(values_[code + 16]);
      slots_[slot_of(values_[code])] = static_cast<std::uint32_t>(code);
    }
  }

  std::vector<Bits> values_;
  std::vector<std::uint32_t> slots_;
  int shift_ = 0;
};

}  // namespace pyknos::detail
