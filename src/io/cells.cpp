#include "cells.hpp"

#include "stream.hpp"
#include "words.hpp"

#include <pyknos/core/error.hpp>

namespace pyknos::detail {
namespace {

bool has_blank(std::string_view text) { return std::any_of(text.begin(), text.end(), is_blank); }

/// Such as #N/A, #DIV/0! and #NAME?, or their translations.
bool starts_with_error_value(std::string_view text) {
  const std::string_view word = text.substr(0, text.find_first_of(" \t\r,;|"));
  if (is_one_of(word, {"#N/A", "#NV", "#N/D", "#N/B"})) return true;
  return word.size() > 3 && word.find_first_of("!?") == word.size() - 1 &&
         std::none_of(word.begin(), word.end(), [](char c) { return c >= 'a' && c <= 'z'; });
}

/// Whether every cell holds one number at most. Only a complex number may have blanks inside.
bool separates_all(std::string_view row, char separator) {
  std::vector<std::string_view> cells;
  split_cells(row, separator, cells);
  const auto holds_several = [](std::string_view cell) {
    return has_blank(cell) && (!is_complex_cell(cell) || cell.find_first_of("ij") + 2 < cell.size());
  };
  return std::none_of(cells.begin(), cells.end(), holds_several);
}

bool has_outside_quotes(std::string_view row, char wanted) {
  bool quoted = false;
  for (const char c : row) {
    if (c == '"') quoted = !quoted;
    if (c == wanted && !quoted) return true;
  }
  return false;
}

double whole_real(std::string_view text, std::string_view cell) {
  if (has_blank(text)) fail("the value ", excerpt(cell), " is not one number");
  return Words(text).real("value");
}

/// Takes the text without brackets, blanks and the imaginary unit.
std::complex<double> complex_number(std::string_view text, std::string_view cell) {
  std::size_t sign = 0;
  for (std::size_t i = 1; i < text.size(); ++i) {
    const bool follows_number = std::string_view("eEdD+-").find(text[i - 1]) == std::string_view::npos;
    if ((text[i] == '+' || text[i] == '-') && follows_number) sign = i;
  }
  std::string imaginary(text.substr(sign));
  if (starts_with(imaginary, "+-")) imaginary.erase(0, 1);  // As older versions of NumPy write it.
  if (imaginary == "+" || imaginary == "-") imaginary += '1';
  try {
    return {sign == 0 ? 0 : whole_real(text.substr(0, sign), cell), whole_real(imaginary, cell)};
  } catch (const Error& error) {
    fail(excerpt(cell), " is not a complex number: ", error.what());
  }
}

}  // namespace

std::string_view without_blanks_around(std::string_view text) {
  while (!text.empty() && is_blank(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_blank(text.back())) text.remove_suffix(1);
  return text;
}

std::string_view without_comment(std::string_view line) {
  if (starts_with(without_blanks_around(line), "%")) return {};
  const std::size_t mark = line.find('#');
  if (mark == std::string_view::npos || (mark > 0 && !is_blank(line[mark - 1]))) return line;
  return starts_with_error_value(line.substr(mark)) ? line : line.substr(0, mark);
}

void split_cells(std::string_view line, char separator, std::vector<std::string_view>& cells) {
  cells.clear();
  std::size_t start = 0;
  bool quoted = false;
  for (std::size_t i = 0; i <= line.size(); ++i) {
    if (i < line.size()) {
      if (line[i] == '"') quoted = !quoted;
      if (quoted || !(separator == any_blanks ? is_blank(line[i]) : line[i] == separator)) continue;
    }
    std::string_view cell = without_blanks_around(line.substr(start, i - start));
    start = i + 1;
    if (cell.empty() && separator == any_blanks) continue;
    if (cell.size() >= 2 && cell.front() == '"' && cell.back() == '"')
      cell = without_blanks_around(cell.substr(1, cell.size() - 2));
    cells.push_back(cell);
  }
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
}

char separator_of(std::string_view row, DecimalMark mark) {
  if (has_outside_quotes(row, ';')) return ';';
  if (has_outside_quotes(row, '|')) return '|';
  // Beside decimal commas, a comma can separate only cells that are quoted.
  const bool may_be_comma = mark != DecimalMark::comma || row.find('"') != std::string_view::npos;
  if (may_be_comma && has_outside_quotes(row, ',') && separates_all(row, ',')) return ',';
  const std::string_view inner = without_blanks_around(row);
  const bool tabs_align = inner.find("\t\t") != std::string_view::npos;
  return has_outside_quotes(inner, '\t') && !tabs_align && separates_all(row, '\t') ? '\t' : any_blanks;
}

bool is_name(std::string_view cell) {
  const bool has_full_width_digit = cell >= "\xef\xbc\x90" && cell < "\xef\xbc\x9a";
  if (starts_with_error_value(cell) || has_full_width_digit) return false;
  const std::string lower = lower_case(cell.substr(std::min(cell.find_first_not_of("(+-"), cell.size())));
  const std::string_view word = std::string_view(lower).substr(0, lower.find_first_of("+-)"));
  if (is_one_of(word, {"nan", "inf", "infinity", "nanj", "infj", "nani", "infi", "na", "n/a", "null", "none"}))
    return false;
  if (is_one_of(cell, {"", "-", "?", "-i", "-j"})) return false;
  const std::size_t digit = lower.find_first_of("0123456789");
  return digit == std::string::npos || lower.find_first_of("abcdefghijklmnopqrstuvwxyz") < digit;
}

bool is_complex_cell(std::string_view cell) {
  if (cell.size() > 2 && cell.front() == '(' && cell.back() == ')') cell.remove_suffix(1);
  return cell.size() > 1 && (cell.back() == 'i' || cell.back() == 'j');
}

std::complex<double> number_in(std::string_view cell, DecimalMark mark) {
  constexpr std::string_view unicode_minus = "\xe2\x88\x92";
  std::string text;
  for (std::string_view rest = cell; !rest.empty();) {
    const bool is_minus = rest[0] == unicode_minus[0] && starts_with(rest, unicode_minus);
    text += is_minus ? '-' : rest[0] == ',' && mark != DecimalMark::point ? '.' : rest[0];
    rest.remove_prefix(is_minus ? unicode_minus.size() : 1);
  }
  if (!is_complex_cell(text)) {
    if (std::count(text.begin(), text.end(), '.') > 1)
      fail("the value ", excerpt(cell), " has several points or commas; save numbers without thousands separators");
    return whole_real(text, cell);
  }
  if (text.back() == ')') text = text.substr(1, text.size() - 2);
  text.pop_back();
  // Blanks may stand only around the sign, as in "1 - 2i".
  std::string joined;
  Words words(text);
  for (std::string_view word = words.word(); !word.empty(); word = words.word()) {
    const bool at_sign = joined.empty() || joined.back() == '+' || joined.back() == '-' || word == "+" || word == "-";
    joined.append(at_sign ? "" : " ").append(word);
  }
  return complex_number(joined, cell);
}

}  // namespace pyknos::detail
