#pragma once

#include <pyknos/core/detail/numbers/scalars.hpp>

#include <memory>

namespace pyknos::detail::tiled {

/// The value table of a symmetric matrix, until its place is known. Copies are shallow.
class SharedTable {
 public:
  /// Places have 32 bits.
  static constexpr std::int64_t max_size = UINT32_MAX;

  SharedTable() = default;
  /// Zeros, as arrays of one length that each follow the order of the rows.
  SharedTable(ScalarKind scalar, std::int64_t arrays, std::int64_t length);

  std::int64_t bytes() const { return arrays_ * length_ * scalar_size_; }
  std::uint8_t* at(std::int64_t place) const { return data_.get() + place * scalar_size_; }

  /// Each thread writes the part that it will multiply, and gives back the memory as it goes.
  void move_to(std::uint8_t* destination) const;

 private:
  std::int64_t scalar_size_ = 0;
  std::int64_t arrays_ = 0;
  std::int64_t length_ = 0;
  std::shared_ptr<std::uint8_t> data_;
};

}  // namespace pyknos::detail::tiled
