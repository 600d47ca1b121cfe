#include "table_layout.hpp"

#include "cells.hpp"
#include "words.hpp"

#include <utility>

namespace pyknos::detail {
namespace {

/// A line of only these is empty. Old programs end a file with the last of them, Control-Z.
constexpr std::string_view fillers = " \t\r\f\v,;|\"\x1a";

std::vector<std::string_view> cells_of(std::string_view line, char separator) {
  std::vector<std::string_view> cells;
  split_cells(line, separator, cells);
  return cells;
}

bool starts_with_name(std::string_view line) {
  line.remove_prefix(line.find_first_not_of(fillers));
  return is_name(line.substr(0, line.find_first_of(fillers)));
}

/// The header that pandas gives to columns without names, such as ",0,1,2", above a row that has a label.
bool counts_columns(const TableLine& line, const TableLine* next) {
  const char separator = line.text[0];
  if (next == nullptr || std::string_view(",;\t").find(separator) == std::string_view::npos) return false;
  const auto cells = cells_of(line.text, separator);
  for (std::size_t i = 1; i < cells.size(); ++i) {
    if (cells[i] != std::to_string(i - 1)) return false;
  }
  const auto below = cells_of(next->text, separator);
  return cells.size() > 1 && below.size() == cells.size() && !below[0].empty();
}

bool is_all_digits(std::string_view text) {
  return !text.empty() && text.find_first_not_of("0123456789") == std::string_view::npos;
}

/// A line such as "-12,50", which is one number with a decimal comma or two whole numbers, or such as "12".
struct CommaNumber {
  explicit CommaNumber(std::string_view line) {
    line = without_blanks_around(line);
    const std::string_view mantissa = line.substr(0, line.find_first_of("eE"));
    const std::size_t comma = mantissa.find(',');
    const std::size_t sign = starts_with(line, "-") || starts_with(line, "+") ? 1 : 0;
    if (comma != std::string_view::npos) fraction = mantissa.substr(comma + 1);
    const std::string_view exponent = line.substr(mantissa.size());
    fits = is_all_digits(mantissa.substr(0, comma).substr(sign)) &&
           (comma == std::string_view::npos || is_all_digits(fraction)) &&
           exponent.find_first_not_of("eE+-0123456789") == std::string_view::npos;
    is_no_pair = starts_with(line, "-0,") || (fraction.size() > 1 && (fraction[0] == '0' || !exponent.empty()));
  }

  std::string_view fraction;
  bool fits = false;
  bool is_no_pair = false;  ///< No program writes two numbers in this way.
};

/// Decides whether lines such as "1,5" are one column or two, which may take all of the file.
void settle_single_commas(TableLines& lines, const TableLine& header, const ReadRequest& request, TableLayout& layout) {
  const bool names_two = cells_of(header.text, ',').size() == 2 && header.text.find(", ") == std::string::npos;
  if (names_two) return;
  bool is_certain = false, some_lack_comma = false, some_end_in_zero = false, lengths_differ = false;
  const std::size_t first_length = CommaNumber(lines.ahead(0)->text).fraction.size();
  for (std::int64_t count = 0; const TableLine* line = lines.ahead(count); ++count) {
    const CommaNumber number(line->text);
    if (!number.fits) return;
    on_line(line->number, [&] { request.check({count + 1, 1, count + 1}); });
    is_certain = is_certain || number.is_no_pair;
    some_lack_comma = some_lack_comma || number.fraction.empty();
    some_end_in_zero = some_end_in_zero || (!number.fraction.empty() && number.fraction.back() == '0');
    lengths_differ = lengths_differ || number.fraction.size() != first_length;
  }
  // Fractions either have a fixed length or do not end in zero.
  if (!is_certain && some_end_in_zero && lengths_differ) return;
  const bool names_one = header.number > 0 && cells_of(header.text, ',').size() == 1;
  const bool is_one_column = is_certain || some_lack_comma || names_one;
  if (is_one_column) layout.separator = any_blanks;
  if (is_certain) return;
  layout.notice = "lines such as " + excerpt(without_blanks_around(lines.ahead(0)->text)) + " were read as " +
                  (is_one_column ? "one number with a decimal comma; if they are two numbers"
                                 : "two whole numbers; if they have a decimal comma") +
                  ", set decimal_mark (--decimal-mark) to " + (is_one_column ? "point" : "comma");
}

/// pandas and R's write.csv leave the header of the labels empty, and R's write.table leaves it out.
void find_margin(const TableLine& header, const TableLine& row, TableLayout& layout) {
  const auto names = cells_of(header.text, layout.separator);
  const auto cells = cells_of(row.text, layout.separator);
  while (layout.margin < cells.size() && cells[layout.margin].empty()) ++layout.margin;
  if (layout.margin == 0 && cells.size() > 1) {
    const bool quotes_labels =
        starts_with(header.text, "\"") && starts_with(row.text, "\"") && without_blanks_around(row.text).back() != '"';
    layout.has_labels =
        names.size() == cells.size() ? names[0].empty() : names.size() + 1 == cells.size() && quotes_labels;
  }
  if (layout.has_labels) layout.margin = 1;
}

/// Keeps a first row with a damaged value from being dropped in silence.
void check_header(const TableLine& header, const TableLine& row, TableLayout& layout) {
  const auto names = cells_of(header.text, layout.separator);
  const std::size_t width = cells_of(row.text, layout.separator).size();
  const auto is_number = [](std::string_view cell) {
    return !cell.empty() && cell.find_first_not_of("0123456789+-.,eE") == std::string_view::npos && !is_name(cell);
  };
  const auto is_fraction = [&](std::string_view cell) { return is_number(cell) && !is_all_digits(cell); };
  if (width == 1 && std::any_of(names.begin(), names.end(), is_fraction) && layout.notice.empty()) {
    layout.notice = "line " + std::to_string(header.number) + ", " + excerpt(without_blanks_around(header.text)) +
                    ", was skipped as a header; start it with # to confirm this";
  }
  if (layout.has_labels || names.size() != width) return;
  const auto name = std::find_if(names.begin(), names.end(), is_name);
  if (name != names.end() && std::any_of(names.begin(), names.end(), is_number))
    fail_on_line(header.number, "the value ", excerpt(*name), " is not a number, and a header may not have numbers");
}

}  // namespace

bool TableLines::read(TableLine& line) {
  for (std::string_view text; lines_.next(text);) {
    text = without_comment(text);
    if (without_blanks_around(text) == "\"\"")  // As pandas writes a NaN in a single column.
      fail_on_line(lines_.number(), "the value is missing");
    if (text.find_first_not_of(fillers) == std::string_view::npos) continue;
    if (without_blanks_around(text).find('\r') != std::string_view::npos)
      fail_on_line(lines_.number(), "it has a carriage return inside; all lines must end in the same way");
    line.text = text;
    line.number = lines_.number();
    return true;
  }
  return false;
}

bool TableLines::next(TableLine& line) {
  if (ahead_.empty()) return read(line);
  line = std::move(ahead_.front());
  ahead_.pop_front();
  return true;
}

const TableLine* TableLines::ahead(std::size_t count) {
  constexpr std::size_t bytes_between_checks = 1 << 24;
  for (TableLine line; ahead_.size() <= count && read(line);) {
    bytes_ahead_ += sizeof(TableLine) + line.text.size();
    if (bytes_ahead_ > bytes_between_checks) require_memory(2 * static_cast<double>(std::exchange(bytes_ahead_, 0)));
    ahead_.push_back(line);
  }
  return count < ahead_.size() ? &ahead_[count] : nullptr;
}

TableLayout read_table_layout(TableLines& lines, const ReadRequest& request) {
  TableLayout layout;
  TableLine header;
  while (lines.ahead(0) != nullptr && starts_with_name(lines.ahead(0)->text)) {
    lines.next(header);
    if (starts_with(header.text, "sep=") && header.text.find_first_of(",;|\t") == 4) {  // Excel's way to declare it.
      layout.separator = header.text[4];
      header = {};
    }
  }
  if (lines.ahead(0) == nullptr) {
    if (header.number == 0) fail("it is empty");
    fail_on_line(header.number, "the file ends without a row of numbers; this line is ", excerpt(header.text));
  }
  if (counts_columns(*lines.ahead(0), lines.ahead(1))) lines.next(header);
  if (layout.separator == 0) {
    const DecimalMark mark = request.options.decimal_mark;
    layout.separator = separator_of(lines.ahead(0)->text, mark);
    if (layout.separator == ',' && mark == DecimalMark::automatic) settle_single_commas(lines, header, request, layout);
  }
  find_margin(header, *lines.ahead(0), layout);
  check_header(header, *lines.ahead(0), layout);
  return layout;
}

}  // namespace pyknos::detail
