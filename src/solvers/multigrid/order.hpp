#pragma once

#include "core/pattern.hpp"

namespace pyknos::detail::amg {

/// The unknowns per node: the largest number up to 8 for which nearly all groups of so many rows have the same columns.
int find_block_size(const Pattern& pattern);

/// An order of a matrix's nodes in which neighbours are near each other. It depends on the pattern alone. Columns
/// beyond the last row, such as the ghosts of a distributed matrix, are ignored.
class Order {
 public:
  Order() = default;

  /// Keeps the user's order if that is local already, and otherwise searches the graph breadth first.
  Order(const Pattern& pattern, int node_size);

  bool is_users() const { return user_.size() == 0; }
  std::uint32_t user(std::int64_t node) const { return is_users() ? static_cast<std::uint32_t>(node) : user_[node]; }
  std::uint32_t inner(std::uint32_t user_node) const { return is_users() ? user_node : inner_[user_node]; }

  /// The user's row for each inner row, or nothing if they are the same.
  HostArray<std::uint32_t> user_rows() const;

  int block_size = 1;

 private:
  HostArray<std::uint32_t> user_, inner_;
};

}  // namespace pyknos::detail::amg
