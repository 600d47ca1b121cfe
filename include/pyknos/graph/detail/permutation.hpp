#pragma once

#include <pyknos/core/detail/host/arrays.hpp>

namespace pyknos::detail {

/// An inner order of the user's rows or nodes, with its inverse. Indices beyond its size, such as those of ghost
/// columns, keep their places, so the empty permutation is the identity. Copies share their arrays.
class Permutation {
 public:
  Permutation() = default;

  /// Calls list(users), which must write the user's index for each inner one.
  template <class List>
  Permutation(std::int64_t size, const List& list)
      : size_(size), owner_(std::make_shared<HostArray<std::uint32_t>>(2 * size)), table_(owner_->data()) {
    list(table_);
    for_each_index("pyknos::invert_order", size,
                   [&](std::int64_t i) { table_[size + table_[i]] = static_cast<std::uint32_t>(i); });
  }

  std::int64_t size() const { return size_; }
  bool is_identity() const { return size_ == 0; }
  std::uint32_t user(std::int64_t inner) const { return inner < size_ ? table_[inner] : inner; }
  std::uint32_t inner(std::int64_t user) const { return user < size_ ? table_[size_ + user] : user; }

  /// The user's index for each inner one, followed by the inverse.
  const std::uint32_t* users() const { return table_; }
  std::uint32_t operator[](std::int64_t inner) const { return table_[inner]; }

 private:
  std::int64_t size_ = 0;
  std::shared_ptr<HostArray<std::uint32_t>> owner_;
  std::uint32_t* table_ = nullptr;
};

}  // namespace pyknos::detail
