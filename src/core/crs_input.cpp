#include "row_sorter.hpp"

#include <pyknos/core/detail/host/partition.hpp>
#include <pyknos/core/detail/input/crs_arrays.hpp>
#include <pyknos/core/detail/numbers/complex.hpp>
#include <pyknos/core/error.hpp>

#include <algorithm>
#include <atomic>

namespace pyknos::detail {
namespace {

/// The arrays may have room to spare.
void check_row_map(const CrsInput& a, const char* caller, std::int64_t values_per_entry) {
  if (a.rows < 0 || a.cols < 0) fail(caller, ": the matrix has negative dimensions, ", a.rows, " x ", a.cols);
  if (a.rows == 0) return;
  if (a.row_map.size() != a.rows + 1) {
    fail(caller, ": the row map has ", a.row_map.size(), " entries, but ", a.rows, " rows need ", a.rows + 1);
  }
  if (a.row_map[0] < 0 || a.row_map[0] == 1) {
    fail(caller, ": the row map starts at ", a.row_map[0], ", not at 0",
         a.row_map[0] == 1 ? "; it may count from 1, as Fortran does" : "");
  }
  for_ranges("pyknos::check_row_map", a.rows, [&](int /*part*/, std::int64_t first_row, std::int64_t end_row) {
    a.row_map.visit([&](const auto* map) {
      const std::int64_t row = std::is_sorted_until(map + first_row, map + end_row + 1) - map - 1;
      if (row < end_row) fail(caller, ": the row map falls from ", map[row], " to ", map[row + 1], " in row ", row);
    });
  });
  if (a.nnz() < 0 || a.nnz() > a.columns.size() || a.nnz() > a.num_values / values_per_entry) {
    fail(caller, ": the row map ends at ", a.nnz(), ", but the matrix has ", a.columns.size(), " column indices and ",
         a.num_values, " values");
  }
}

/// Whether the columns of some rows are in range, and ascend strictly in each. The loop over the entries ignores where
/// rows end, so that it can be vectorised.
template <class Column>
bool are_canonical(const CrsInput& a, const Column* columns, std::int64_t first_row, std::int64_t end_row) {
  const std::int64_t first = a.row_map[first_row], stop = a.row_map[end_row];
  std::make_unsigned_t<Column> descents = 0;
  for (std::int64_t i = first + 1; i < stop; ++i) descents += columns[i] <= columns[i - 1] ? 1 : 0;
  bool in_range = true;
  a.row_map.visit([&](const auto* starts) {
    for (std::int64_t row = first_row; row < end_row; ++row) {
      const std::int64_t begin = starts[row], end = starts[row + 1];
      if (begin == end) continue;
      descents -= begin > first && columns[begin] <= columns[begin - 1] ? 1 : 0;
      const std::int64_t least = columns[begin], greatest = columns[end - 1];
      in_range &= least >= 0 && greatest < a.cols;
    }
  });
  return in_range && descents == 0;
}

/// Returns whether the columns of every row ascend strictly.
bool check_columns(const CrsInput& a, const char* caller) {
  constexpr std::int64_t rows_at_once = 256;
  std::atomic<bool> all_ascend{true};
  for_row_ranges("pyknos::check_columns", a, [&](int /*part*/, std::int64_t first_row, std::int64_t end_row) {
    a.columns.visit([&](const auto* columns) {
      for (std::int64_t some = first_row; some < end_row; some += rows_at_once) {
        const std::int64_t stop = std::min(some + rows_at_once, end_row);
        if (are_canonical(a, columns, some, stop)) continue;
        all_ascend.store(false, std::memory_order_relaxed);
        const auto outside = [&](std::int64_t column) { return column < 0 || column >= a.cols; };
        for (std::int64_t row = some; row < stop; ++row) {
          const auto* const end = columns + a.row_map[row + 1];
          if (const auto* bad = std::find_if(columns + a.row_map[row], end, outside); bad != end)
            fail(caller, ": row ", row, " has column ", *bad, ", out of range for a matrix of ", a.cols, " columns");
        }
      }
    });
  });
  return all_ascend;
}

/// A sorted copy in the input's own index width, so that it is no larger than the input.
template <class Scalar, class Index>
CrsInput sorted_copy(const CrsInput& a) {
  CrsArrays<Index, Index, Scalar> copy(a.rows, a.nnz(), a.scalar);
  auto& row_map = copy.row_map;
  auto& columns = copy.columns;
  auto& values = copy.values;
  const auto* source = static_cast<const Scalar*>(a.values);

  for_row_ranges("pyknos::sort_rows", a, [&](int /*part*/, std::int64_t first_row, std::int64_t end_row) {
    RowSorter<Scalar> sort;
    for (std::int64_t row = first_row; row < end_row; ++row) {
      const std::int64_t start = a.row_map[row], length = a.row_map[row + 1] - start;
      a.columns.visit([&](const auto* given) { std::copy_n(given + start, length, columns.data() + start); });
      std::copy_n(source + start, length, values.data() + start);
      row_map[row + 1] = static_cast<Index>(sort(columns.data() + start, values.data() + start, length));
    }
  });

  accumulate_in_place(row_map.data(), a.rows + 1);
  const auto nnz = static_cast<std::int64_t>(row_map[a.rows]);
  const auto close_gaps = [&](auto& array) {  // Summing duplicates leaves gaps.
    std::decay_t<decltype(array)> closed(nnz);
    for_each_index("pyknos::close_gaps", a.rows, [&](std::int64_t row) {
      std::copy_n(array.data() + a.row_map[row], row_map[row + 1] - row_map[row], closed.data() + row_map[row]);
    });
    array = std::move(closed);
  };
  if (nnz < a.nnz()) {
    close_gaps(columns);
    close_gaps(values);
  }
  return copy.release(a.cols);
}

template <class Scalar>
CrsInput sorted_copy(const CrsInput& a) {
  const bool narrow = a.nnz() <= UINT32_MAX && a.cols <= UINT32_MAX;
  return narrow ? sorted_copy<Scalar, std::uint32_t>(a) : sorted_copy<Scalar, std::int64_t>(a);
}

/// Some rows of a larger matrix have a row map that does not start at 0. This gives them one that does.
CrsInput from_first_entry(const CrsInput& a, std::int64_t values_per_entry) {
  if (a.rows == 0 || a.row_map[0] == 0) return a;
  const std::int64_t first = a.row_map[0];
  const auto kept =
      std::make_shared<std::pair<std::shared_ptr<const void>, HostArray<std::int64_t>>>(a.owner, a.rows + 1);
  const HostArray<std::int64_t>& row_map = kept->second;
  for_each_index("pyknos::shift_row_map", a.rows + 1, [&](std::int64_t row) { row_map[row] = a.row_map[row] - first; });
  CrsInput moved = a;
  moved.row_map = IndexArray(row_map.data(), row_map.size());
  moved.columns = a.columns.visit([&](const auto* columns) { return IndexArray(columns + first, row_map[a.rows]); });
  moved.values = a.value(first * values_per_entry);
  moved.num_values = row_map[a.rows] * values_per_entry;
  moved.owner = kept;
  return moved;
}

}  // namespace

CrsInput checked_graph(const CrsInput& input, const char* caller, std::int64_t values_per_entry) {
  check_row_map(input, caller, values_per_entry);
  return from_first_entry(input, values_per_entry);
}

CrsInput canonical(const CrsInput& given, const char* caller) {
  CrsInput input = checked_graph(given, caller, 1);
  if (input.nnz() == 0 || check_columns(input, caller)) return input;
  return with_scalar(input.scalar, [&](auto zero) { return sorted_copy<decltype(zero)>(input); });
}

void RowBlock::assign(const CrsInput& input, std::int64_t row_begin, int count, std::int64_t entry_begin,
                      std::int64_t entry_end) {
  first_row = row_begin;
  first_entry = entry_begin;
  starts.resize(count + 1);
  input.row_map.visit([&](const auto* map) {
    for (int i = 1; i < count; ++i) starts[i] = map[row_begin + i] - entry_begin;
  });
  starts.front() = 0;
  starts.back() = entry_end - entry_begin;
  scalar = input.scalar;
  if (input.produce) {
    columns.clear();
    own_values.clear();
    input.produce(*this);
    values = own_values.data();
  } else {
    input.columns.visit([&](const auto* all) { columns.assign(all + entry_begin, all + entry_end); });
    values = input.value(entry_begin);
  }
}

void for_row_ranges(const char* label, const CrsInput& a, const RangeTask& f) {
  const int parts = host_threads();
  const auto work_before = [&](std::int64_t row) { return a.row_map[row] + row; };
  host_parallel_for(label, parts, [&](std::int64_t part) {
    f(static_cast<int>(part), share_start(part, parts, a.rows, work_before),
      share_start(part + 1, parts, a.rows, work_before));
  });
}

void scan_rows(const char* label, const CrsInput& input, const std::function<void(int, const RowBlock&)>& f) {
  constexpr std::int64_t block_entries = 16384;
  for_row_ranges(label, input, [&](int part, std::int64_t row, std::int64_t end_row) {
    for (RowBlock block; row < end_row; row += block.rows()) {
      auto count = static_cast<int>(std::min<std::int64_t>(end_row - row, 256));
      while (count > 1 && input.row_map[row + count] - input.row_map[row] > block_entries) count /= 2;
      for_each_piece(input.row_map[row], input.row_map[row + count], [&](std::int64_t begin, std::int64_t end) {
        block.assign(input, row, count, begin, end);
        f(part, block);
      });
    }
  });
}

}  // namespace pyknos::detail
