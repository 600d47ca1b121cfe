/// What the set-up asks of its input.
#pragma once

#include "block_matrix.hpp"

#include <pyknos/core/detail/bytes/bits.hpp>
#include <pyknos/core/error.hpp>
#include <pyknos/graph/detail/orderings.hpp>
#include <pyknos/solvers/amg_options.hpp>

namespace pyknos::detail::amg {

inline void check_options(const HierarchyOptions& options, const char* caller) {
  const std::string prefix = caller + std::string(": ");
  check_range("steps", options.steps, 0, 16, prefix);
  check_range("block_size", options.block_size, 0, max_side, prefix);
  check_range("direct_rows", options.direct_rows, 0, 4096, prefix);
  check_range("smoothing", static_cast<int>(options.smoothing), 0, 1, prefix);
  for (const Precision precision : options.precisions)
    check_range("precisions", static_cast<int>(precision), 0, 3, prefix);
  if (!options.format) return;
  detail::check_options(*options.format);
  if (!options.precisions.empty())
    fail(caller, ": the options give both a format and precisions, but only one can hold");
}

inline void check_size(const CrsInput& a, const char* caller) {
  if (std::max(a.rows, a.cols) > INT32_MAX || a.nnz() >= UINT32_MAX) {
    fail(caller, ": a matrix is ", a.rows, " x ", a.cols, " with ", a.nnz(), " entries, but may have at most ",
         INT32_MAX, " rows and columns, and ", UINT32_MAX - 1, " entries");
  }
}

inline void check_level_shape(const CrsInput& a, int block_size, const char* caller) {
  check_size(a, caller);
  check_square(caller, a.rows, a.cols);
  if (block_size > 0 && a.rows % block_size != 0)
    fail(caller, ": the matrix has ", a.rows, " rows, which is not a multiple of the block size, ", block_size);
}

/// Throws for a value that is not finite, and for a zero on the diagonal.
template <class T>
void check_values(const BlockMatrix<T>& a, const NodeOrder& order, const char* caller) {
  for_each_index("pyknos::amg::check", a.rows, [&](std::int64_t node) {
    const BlockRow<T> row = a[node];
    for (int i = 0; i < a.height; ++i) {
      if (row.values[i * a.width + i] == T(0))
        fail(caller, ": the diagonal entry of row ", order.user_row(node * a.height + i),
             " is missing or zero (counting from 0)");
    }
    // Only an exponent of all ones carries into the sign bit.
    std::uint64_t carries = 0;
    for (std::int64_t i = 0; i < row.count * static_cast<std::int64_t>(sizeof(T) / 8); ++i)
      carries |= (read_as<std::uint64_t>(reinterpret_cast<const std::uint8_t*>(row.values), i) & INT64_MAX) +
                 (std::uint64_t{1} << 52);
    if (carries >> 63 != 0)
      fail(caller, ": the node of row ", order.user_row(node * a.height),
           " has a NaN or an infinity (counting from 0)");
  });
}

}  // namespace pyknos::detail::amg
