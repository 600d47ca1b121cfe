#pragma once

#include "nodes.hpp"

namespace pyknos::detail::domains {

/// The inner order of a matrix's rows. It keeps each node together, and depends on the pattern alone.
class Order {
 public:
  /// The user's own.
  Order() = default;

  /// Grows cells of about `cell_rows` rows around seeds that are spread over the matrix's graph, and lists one cell
  /// after another. The matrix must have at least as many columns as rows.
  Order(const Pattern& pattern, const Nodes& nodes, std::int64_t cell_rows);

  bool is_users() const { return rows_ == 0; }
  std::int64_t user(std::int64_t inner_row) const { return inner_row < rows_ ? table_[inner_row] : inner_row; }
  std::int64_t inner(std::int64_t user_row) const { return user_row < rows_ ? table_[rows_ + user_row] : user_row; }

  /// The first inner row of each cell.
  const std::vector<std::uint32_t>& cell_starts() const { return cell_starts_; }

  /// The contents of the section `order`.
  const HostArray<std::uint32_t>& table() const { return table_; }

 private:
  std::int64_t rows_ = 0;
  HostArray<std::uint32_t> table_;
  std::vector<std::uint32_t> cell_starts_;
};

}  // namespace pyknos::detail::domains
