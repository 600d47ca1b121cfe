/// A dense array as plain text or CSV, with a line for each row.
#include "cells.hpp"
#include "readers.hpp"
#include "table_layout.hpp"
#include "words.hpp"

#include <numeric>

namespace pyknos::detail {
namespace {

class DenseRows : public MatrixSource {
 public:
  DenseRows(const Shape& shape, std::vector<std::complex<double>> values) : shape_(shape), values_(std::move(values)) {}

  Shape shape() const override { return shape_; }
  std::int64_t length(std::int64_t) const override { return shape_.cols; }

  void copy(std::int64_t row, std::int64_t* columns, double* values) const override {
    std::iota(columns, columns + shape_.cols, std::int64_t{0});
    for (std::int64_t i = row * shape_.cols; i < (row + 1) * shape_.cols; ++i) {
      *values++ = values_[i].real();
      if (shape_.complex) *values++ = values_[i].imag();
    }
  }

 private:
  Shape shape_;
  std::vector<std::complex<double>> values_;
};

/// Holds a file to one decimal mark, since the other one would be a thousands separator.
class DecimalMarks {
 public:
  explicit DecimalMarks(DecimalMark declared) : declared_(declared) {}

  void note(std::string_view cell, std::int64_t line) {
    const std::size_t comma = cell.find(',');
    if (cell.find('.') != std::string_view::npos) {
      if (declared_ == DecimalMark::comma) fail("the value ", excerpt(cell), " has a point, but the mark is a comma");
      if (point_line_ == 0) point_line_ = line;
    }
    if (comma == std::string_view::npos && comma_line_ == 0) return;
    if (comma_line_ == 0) {
      comma_line_ = line;
      first_with_comma_ = excerpt(cell);
    }
    if (point_line_ > 0) {
      fail("the value ", first_with_comma_, " on line ", comma_line_, " has a comma, but line ", point_line_,
           " has a decimal point; use one separator, one decimal mark and no thousands separators");
    }
    if (comma == std::string_view::npos) return;
    const std::size_t lead = cell.find_first_not_of("+-");
    may_be_thousands_ = may_be_thousands_ && cell.size() == comma + 4 && comma - lead <= 3 && cell[lead] != '0';
  }

  /// Empty unless every comma could be a thousands separator.
  std::string notice() const {
    if (comma_line_ == 0 || !may_be_thousands_ || declared_ != DecimalMark::automatic) return "";
    return "the comma in " + first_with_comma_ + " was read as a decimal comma; if it separates thousands, save the " +
           "numbers without it, and if not, set decimal_mark (--decimal-mark) to comma";
  }

 private:
  DecimalMark declared_;
  std::int64_t point_line_ = 0;
  std::int64_t comma_line_ = 0;
  std::string first_with_comma_;
  bool may_be_thousands_ = true;
};

class TableReader {
 public:
  TableReader(Lines& lines, const ReadRequest& request)
      : request_(request),
        lines_(lines),
        layout_(read_table_layout(lines_, request)),
        marks_(request.options.decimal_mark) {}

  SourcePtr read() {
    for (TableLine line; lines_.next(line);) on_line(line.number, [&] { add_row(line); });
    SourcePtr source = std::make_unique<DenseRows>(shape_, std::move(values_));
    // Semicolons are the sign of a language that writes decimal commas.
    const std::string notice = layout_.notice.empty() && layout_.separator != ';' ? marks_.notice() : layout_.notice;
    if (!notice.empty()) source->notices.push_back(notice);
    return source;
  }

 private:
  void add_row(const TableLine& line) {
    split_cells(line.text, layout_.separator, cells_);
    const std::size_t margin = std::min(layout_.margin, cells_.size());
    for (std::size_t i = 0; i < margin && !layout_.has_labels; ++i) {
      if (!cells_[i].empty()) fail("column ", i + 1, " has a value, but is empty on line ", first_line_);
    }
    const auto count = static_cast<std::int64_t>(cells_.size() - margin);
    if (shape_.rows == 0) {
      shape_.cols = count;
      first_line_ = line.number;
    }
    if (count != shape_.cols) {
      fail("it has ", count, count == 1 ? " value" : " values", ", but line ", first_line_, " has ", shape_.cols, ": ",
           excerpt(without_blanks_around(line.text)));
    }
    ++shape_.rows;
    shape_.nnz += count;
    request_.check(shape_);
    make_room();
    for (std::size_t i = margin; i < cells_.size(); ++i) {
      if (cells_[i].empty()) fail("the value in column ", i + 1, " is missing");
      values_.push_back(number_in(cells_[i], request_.options.decimal_mark));
      marks_.note(cells_[i], line.number);
      shape_.complex = shape_.complex || is_complex_cell(cells_[i]);
    }
  }

  void make_room() {
    if (static_cast<std::size_t>(shape_.nnz) <= values_.capacity()) return;
    require_memory(2 * static_cast<double>(shape_.nnz) * sizeof(values_[0]));
    values_.reserve(2 * shape_.nnz);
  }

  const ReadRequest& request_;
  TableLines lines_;
  TableLayout layout_;
  DecimalMarks marks_;
  Shape shape_;
  std::int64_t first_line_ = 0;
  std::vector<std::string_view> cells_;
  std::vector<std::complex<double>> values_;
};

}  // namespace

SourcePtr read_table(Lines& lines, const ReadRequest& request) { return TableReader(lines, request).read(); }

}  // namespace pyknos::detail
