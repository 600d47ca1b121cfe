/// Output as text: Matrix Market, and tables.
#include "writers.hpp"

#include "block_output.hpp"

#include <pyknos/core/detail/host/partition.hpp>

#include <array>
#include <charconv>

namespace pyknos::detail {
namespace {

/// Prints a double with the fewest digits that read back to the same bits.
template <class Number>
void append(std::string& text, Number number, char separator) {
  std::array<char, 32> digits{};
  text.append(digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(), number).ptr);
  text += separator;
}

/// A float is printed as the double that equals it, so that it is exact for readers of either precision.
void append_value(std::string& text, ScalarKind kind, const void* values, std::int64_t entry) {
  const int parts = is_complex_kind(kind) ? 2 : 1;
  for (std::int64_t i = entry * parts, end = i + parts; i < end; ++i) {
    const double part =
        has_doubles(kind) ? static_cast<const double*>(values)[i] : static_cast<const float*>(values)[i];
    append(text, part, i + 1 < end ? ' ' : '\n');
  }
}

std::string banner(const std::string& format, ScalarKind kind) {
  return "%%MatrixMarket matrix " + format + (is_complex_kind(kind) ? " complex" : " real") + " general\n";
}

/// A complex value is printed as 1-2j, which both NumPy and MATLAB read.
void append_cell(std::string& text, ScalarKind kind, const void* values, std::int64_t entry, char separator) {
  const std::size_t start = text.size();
  append_value(text, kind, values, entry);
  if (is_complex_kind(kind)) {
    const std::size_t gap = text.find(' ', start);
    text.replace(gap, 1, text[gap + 1] == '-' ? "" : "+");
    text.insert(text.size() - 1, 1, 'j');
  }
  text.back() = separator;
}

}  // namespace

void write_coordinate_file(const std::string& path, const CrsInput& matrix) {
  std::string header = banner("coordinate", matrix.scalar);
  append(header, matrix.rows, ' ');
  append(header, matrix.cols, ' ');
  append(header, matrix.nnz(), '\n');
  write_blocks(path, header, matrix.nnz(), [&](std::string& text, std::int64_t begin, std::int64_t end) {
    std::int64_t row = last_item_before(begin, matrix.rows, [&](std::int64_t i) { return matrix.row_map[i]; });
    for (std::int64_t entry = begin; entry < end; ++entry) {
      while (matrix.row_map[row + 1] <= entry) ++row;
      append(text, row + 1, ' ');
      append(text, matrix.columns[entry] + 1, ' ');
      append_value(text, matrix.scalar, matrix.values, entry);
    }
  });
}

void write_array_file(const std::string& path, const ArrayInput& array) {
  std::string header = banner("array", array.scalar);
  append(header, array.rows, ' ');
  append(header, array.cols, '\n');
  write_blocks(path, header, array.rows * array.cols, [&](std::string& text, std::int64_t begin, std::int64_t end) {
    for (std::int64_t entry = begin; entry < end; ++entry) append_value(text, array.scalar, array.values, entry);
  });
}

void write_table_file(const std::string& path, const ArrayInput& array, char separator) {
  write_blocks(path, "", array.rows * array.cols, [&](std::string& text, std::int64_t begin, std::int64_t end) {
    for (std::int64_t i = begin; i < end; ++i) {
      const std::int64_t row = i / array.cols, column = i % array.cols;
      append_cell(text, array.scalar, array.values, column * array.rows + row,
                  column + 1 < array.cols ? separator : '\n');
    }
  });
}

}  // namespace pyknos::detail
