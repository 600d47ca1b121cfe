#pragma once

#include <pyknos/core/detail/input/crs_input.hpp>

namespace pyknos::detail {

/// How the values of a row of square blocks follow each other.
enum class BlockOrder {
  block_by_block,  ///< Each block whole, row by row, as in a BsrMatrix.
  column_major,    ///< Each block whole, column by column, as Tpetra can be configured to store them.
  row_by_row,      ///< The first row of all blocks, then the second, and so on, as in a BlockCrsMatrix.
};

/// The entries of a matrix whose rows, columns and graph count blocks, as arrays for `canonical`. Throws if the graph
/// is broken, or the result has more rows or columns than `largest`.
CrsInput entries_of_blocks(const CrsInput& blocks, std::int64_t block_size, BlockOrder order, std::uint64_t largest,
                           const char* caller);

}  // namespace pyknos::detail
