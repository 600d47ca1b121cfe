/// Kokkos Kernels' kinds of matrix. They are told by their members, since their names vary among its versions.
#pragma once

#include <pyknos/core/detail/input/block_input.hpp>

namespace pyknos::detail {

/// A CrsMatrix, a BsrMatrix or a BlockCrsMatrix.
template <class A, class = void>
inline constexpr bool has_rows = false;
template <class A>
inline constexpr bool has_rows<A, std::void_t<decltype(A::values), decltype(std::declval<A>().graph.row_map),
                                              decltype(std::declval<A>().graph.entries)>> = true;

/// The last two, whose graphs count blocks.
template <class A, class = void>
inline constexpr bool has_blocks = false;
template <class A>
inline constexpr bool has_blocks<A, std::void_t<decltype(std::declval<A>().blockDim())>> = true;

/// Asks the type's own view of a row where the second of two 2 x 2 blocks starts.
template <class A>
BlockOrder block_order() {
  using Row = decltype(std::declval<const A&>().block_row_Const(0));
  typename A::non_const_value_type values[8] = {};
  typename A::non_const_ordinal_type columns[2] = {};
  return &Row(values, columns, 2, 2).local_block_value(1, 0, 0) == values + 4 ? BlockOrder::block_by_block
                                                                              : BlockOrder::row_by_row;
}

}  // namespace pyknos::detail
