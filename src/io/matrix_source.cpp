#include <pyknos/core/detail/host/arrays.hpp>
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
  std::vector<std::int64_t> first_entries(host_threads() + 1);
  for_ranges("pyknos::count_rows", shape.rows, [&](int part, std::int64_t begin, std::int64_t end) {
    std::int64_t entries = 0;
    for (std::int64_t row = begin; row < end; ++row) entries += source.length(row);
    first_entries[part + 1] = entries;
  });
  std::partial_sum(first_entries.begin(), first_entries.end(), first_entries.begin());

  for_ranges("pyknos::copy_rows", shape.rows, [&](int part, std::int64_t begin, std::int64_t end) {
    std::vector<std::int64_t> columns;
    std::vector<double> values;
    std::int64_t first_entry = first_entries[part];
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
