#include "row_sorter.hpp"

#include <pyknos/core/detail/host/arrays.hpp>
#include <pyknos/core/detail/input/produced_rows.hpp>
#include <pyknos/core/detail/numbers/complex.hpp>
#include <pyknos/core/error.hpp>

#include <algorithm>
#include <cmath>

namespace pyknos::detail {
namespace {

using Columns = std::vector<std::int64_t>;
using Bytes = std::vector<std::uint8_t>;

/// Sorts the entries from `begin` to `end`, and sums their duplicates. Returns the new end.
std::int64_t sort_entries(ScalarKind scalar, std::int64_t begin, std::int64_t end, Columns& columns, Bytes& values) {
  return with_scalar(scalar, [&](auto zero) {
    thread_local RowSorter<decltype(zero)> sort;
    return begin + sort(&columns[begin], reinterpret_cast<decltype(zero)*>(values.data()) + begin, end - begin);
  });
}

struct Generator {
  RowFunction generate;
  std::int64_t cols;
  ScalarKind scalar;
  const char* caller;

  /// Returns the row's length.
  std::int64_t append(std::int64_t row, Columns& columns, Bytes& values) const {
    const std::size_t first = columns.size();
    generate(row, columns, values);
    if (columns.size() == first) return 0;
    if (std::adjacent_find(columns.begin() + first, columns.end(), std::greater_equal<>()) != columns.end()) {
      columns.resize(sort_entries(scalar, first, columns.size(), columns, values));
      values.resize(columns.size() * size_of(scalar));
    }
    if (const std::int64_t bad = columns[first] < 0 ? columns[first] : columns.back(); bad < 0 || bad >= cols) {
      fail(caller, ": row ", row, " has column ", bad, ", out of range for a matrix of ", cols, " columns");
    }
    return static_cast<std::int64_t>(columns.size() - first);
  }

  void fill_whole_rows(RowBlock& block, const IndexArray& row_map) const {
    for (std::int64_t row = block.first_row; row < block.first_row + block.rows(); ++row) {
      const std::int64_t length = append(row, block.columns, block.own_values);
      if (length != row_map[row + 1] - row_map[row]) {
        fail(caller, ": the generator gave row ", row, " first ", row_map[row + 1] - row_map[row], " entries and then ",
             length, "; it must give the same row each time");
      }
    }
  }
};

/// Turns a function that fills blocks of whole rows into one that can fill a piece of a long row too.
std::function<void(RowBlock&)> in_pieces(const IndexArray& row_map, const std::function<void(RowBlock&)>& fill) {
  return [row_map, fill](RowBlock& block) {
    const std::int64_t begin = row_map[block.first_row], size = row_map[block.first_row + block.rows()] - begin;
    if (block.size() == size) return fill(block);
    if (!block.whole_row || block.whole_row->first_row != block.first_row) {
      RowBlock row{block.first_row, begin, {0, size}, {}, block.scalar};
      fill(row);
      block.whole_row = std::make_shared<const RowBlock>(std::move(row));
    }
    const std::int64_t* columns = block.whole_row->columns.data() + (block.first_entry - begin);
    const std::uint8_t* values =
        block.whole_row->own_values.data() + (block.first_entry - begin) * size_of(block.scalar);
    block.columns.assign(columns, columns + block.size());
    block.own_values.assign(values, values + block.size() * size_of(block.scalar));
  };
}

}  // namespace

CrsInput generated_rows(std::int64_t rows, std::int64_t cols, ScalarKind scalar, const RowFunction& generate,
                        const char* caller, const std::function<std::int64_t(std::int64_t)>& length) {
  if (rows < 0 || cols < 0) fail(caller, ": the matrix has negative dimensions, ", rows, " x ", cols);
  const Generator generator{generate, cols, scalar, caller};
  Columns lengths(rows + 1);
  for_ranges("pyknos::count_rows", rows, [&](int /*part*/, std::int64_t begin, std::int64_t end) {
    Columns columns;
    Bytes values;
    for (std::int64_t row = begin; row < end; ++row) {
      columns.clear();
      values.clear();
      lengths[row + 1] = length ? length(row) : generator.append(row, columns, values);
    }
  });
  CrsInput input = from_lengths(cols, scalar, std::move(lengths));
  input.produce = in_pieces(input.row_map, [generator, row_map = input.row_map](RowBlock& block) {
    generator.fill_whole_rows(block, row_map);
  });
  return input;
}

CrsInput sorted_rows(const CrsInput& unsorted) {
  CrsInput sorted = unsorted;
  sorted.produce = in_pieces(unsorted.row_map, [unsorted](RowBlock& block) {
    unsorted.produce(block);
    for (int row = 0; row < block.rows(); ++row) {
      if (!std::is_sorted(block.row(row), block.row(row + 1)))
        sort_entries(block.scalar, block.starts[row], block.starts[row + 1], block.columns, block.own_values);
    }
  });
  return sorted;
}

CrsInput selected_rows(const CrsInput& input, std::vector<std::int64_t> rows) {
  Columns lengths(rows.size() + 1);
  for (std::size_t i = 0; i < rows.size(); ++i) lengths[i + 1] = input.row_map[rows[i] + 1] - input.row_map[rows[i]];
  CrsInput selection = from_lengths(input.cols, input.scalar, std::move(lengths));
  selection.may_be_copied = false;
  const auto chosen = std::make_shared<const Columns>(std::move(rows));
  selection.produce = [input, chosen, row_map = selection.row_map](RowBlock& block) {
    RowBlock one;
    one.whole_row = block.whole_row;
    for (int i = 0; i < block.rows(); ++i) {
      const std::int64_t row = (*chosen)[block.first_row + i];
      const std::int64_t begin =
          input.row_map[row] + block.first_entry + block.starts[i] - row_map[block.first_row + i];
      one.assign(input, row, 1, begin, begin + block.length(i));
      block.columns.insert(block.columns.end(), one.columns.begin(), one.columns.end());
      block.own_values.insert(block.own_values.end(), one.values, one.values + one.size() * size_of(one.scalar));
    }
    block.whole_row = one.whole_row;
  };
  return selection;
}

CrsInput rounded_to_single(const CrsInput& input) {
  if (!has_doubles(input.scalar)) return input;
  CrsInput rounded = input;
  rounded.produce = [input](RowBlock& block) {
    block.assign(input, block.first_row, block.rows(), block.first_entry, block.first_entry + block.size());
    const std::int64_t bytes = block.size() * size_of(block.scalar);
    if (!input.produce) block.own_values.assign(block.values, block.values + bytes);
    for (std::int64_t at = 0; at < bytes; at += sizeof(double)) {
      const auto value = load_unaligned<double>(&block.own_values[at]);
      const double single = static_cast<float>(value);
      if (std::isinf(single) && !std::isinf(value)) {
        fail("pyknos::compress: the value ", value, " is too large for single precision");
      }
      std::memcpy(&block.own_values[at], &single, sizeof(double));
    }
  };
  return rounded;
}

void check_single_range(const CrsInput& input) {
  scan_rows("pyknos::check_range", rounded_to_single(input), [](int /*part*/, const RowBlock& /*block*/) {});
}

}  // namespace pyknos::detail
