#include <pyknos/core/detail/input/block_input.hpp>
#include <pyknos/core/detail/input/crs_arrays.hpp>
#include <pyknos/core/error.hpp>

#include <algorithm>

namespace pyknos::detail {
namespace {

template <class Index>
CrsInput spell_out(const CrsInput& a, std::int64_t size, BlockOrder order, const char* caller) {
  const std::int64_t entries = a.nnz() * size * size;
  CrsArrays<std::int64_t, Index> arrays(a.rows * size, entries, a.scalar);
  arrays.row_map[a.rows * size] = entries;
  for_row_ranges("pyknos::expand_blocks", a, [&](int /*part*/, std::int64_t first_row, std::int64_t end_row) {
    for (std::int64_t row = first_row; row < end_row; ++row) {
      const std::int64_t first = a.row_map[row];
      const std::int64_t end = a.row_map[row + 1];
      std::int64_t to = first * size * size;
      for (std::int64_t i = 0; i < size; ++i) {
        arrays.row_map[row * size + i] = to;
        for (std::int64_t block = first; block < end; ++block, to += size) {
          const std::int64_t column = a.columns[block];
          if (column < 0 || column >= a.cols) {
            fail(caller, ": block row ", row, " has block column ", column, ", out of range for a matrix of ", a.cols,
                 " block columns");
          }
          for (std::int64_t j = 0; j < size; ++j) arrays.columns[to + j] = static_cast<Index>(column * size + j);
          std::uint8_t* const values = arrays.values.data() + to * size_of(a.scalar);
          if (order == BlockOrder::column_major) {
            for (std::int64_t j = 0; j < size; ++j)
              std::copy_n(a.value((block * size + j) * size + i), size_of(a.scalar), values + j * size_of(a.scalar));
          } else {
            const std::int64_t from = order == BlockOrder::row_by_row ? to : (block * size + i) * size;
            std::copy(a.value(from), a.value(from + size), values);
          }
        }
      }
    }
  });
  return arrays.release(a.cols * size);
}

}  // namespace

CrsInput entries_of_blocks(const CrsInput& blocks, std::int64_t block_size, BlockOrder order, std::uint64_t largest,
                           const char* caller) {
  if (blocks.rows == 0 && blocks.cols == 0) return blocks;  // One that was never filled has no block size.
  if (block_size < 1 || block_size > INT32_MAX)
    fail(caller, ": the block size is ", block_size, ", but must be from 1 to ", INT32_MAX);
  const CrsInput a = checked_graph(blocks, caller, block_size * block_size);
  const std::uint64_t most = std::min<std::uint64_t>(largest, INT64_MAX);
  if (static_cast<std::uint64_t>(std::max(a.rows, a.cols)) > most / block_size) {
    fail(caller, ": ", a.rows, " x ", a.cols, " blocks of size ", block_size,
         " are too many for ordinals that count to ", most);
  }
  const bool narrow = a.cols * block_size <= UINT32_MAX;
  return (narrow ? spell_out<std::uint32_t> : spell_out<std::int64_t>)(a, block_size, order, caller);
}

}  // namespace pyknos::detail
