#include "blocks.hpp"

#include <pyknos/core/error.hpp>
#include <pyknos/io/detail/matrix_source.hpp>

#include <numeric>
#include <vector>

namespace pyknos::detail {

void IndexRange::check(const Shape& shape) const {
  if (std::max(shape.rows, shape.cols) > ordinal) {
    fail("the matrix is ", shape.rows, " x ", shape.cols, ", but the ordinal type counts only to ", ordinal);
  }
  if (shape.nnz > offset) fail("the matrix has ", shape.nnz, " entries, but the offset type counts only to ", offset);
}

void for_each_row(const MatrixSource& source, const std::function<void(const SourceRow&)>& visit) {
  const Shape shape = source.shape();
  const Blocks blocks(shape.rows, shape.rows / 4096 + 1);
  std::vector<std::int64_t> first_entries(blocks.count() + 1);
  blocks.for_each("pyknos::count_rows", [&](std::int64_t block, std::int64_t begin, std::int64_t end) {
    std::int64_t entries = 0;
    for (std::int64_t row = begin; row < end; ++row) entries += source.length(row);
    first_entries[block + 1] = entries;
  });
  std::partial_sum(first_entries.begin(), first_entries.end(), first_entries.begin());

  blocks.for_each("pyknos::copy_rows", [&](std::int64_t block, std::int64_t begin, std::int64_t end) {
    std::vector<std::int64_t> columns;
    std::vector<double> values;
    std::int64_t first_entry = first_entries[block];
    for (std::int64_t row = begin; row < end; ++row) {
      const std::int64_t length = source.length(row);
      columns.resize(length);
      values.resize(length * shape.parts());
      source.copy(row, columns.data(), values.data());
      visit({row, first_entry, length, columns.data(), values.data()});
      first_entry += length;
    }
  });
}

void naming_errors(const std::string& name, const std::function<void()>& work) {
  try {
    work();
  } catch (const std::bad_alloc&) {
    fail(name, ": out of memory");
  } catch (const std::exception& error) {
    fail(name, ": ", error.what());
  }
}

}  // namespace pyknos::detail
