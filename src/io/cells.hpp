/// The cells in a line of plain text or CSV, and the numbers in them.
#pragma once

#include <pyknos/io/read_options.hpp>

#include <complex>
#include <string_view>
#include <vector>

namespace pyknos::detail {

/// As a separator, this stands for any run of blanks.
inline constexpr char any_blanks = ' ';

std::string_view without_blanks_around(std::string_view text);

/// Cuts off a comment, which is a line that starts with # or %, or follows a blank and starts with #. A spreadsheet's
/// error value, such as #N/A, is no comment.
std::string_view without_comment(std::string_view line);

/// Replaces `cells` by those of the line, without their quotes and the blanks around them. Empty cells at the end of
/// the line are dropped.
void split_cells(std::string_view line, char separator, std::vector<std::string_view>& cells);

/// The separator that a row of numbers uses.
char separator_of(std::string_view row, DecimalMark mark);

/// Whether a cell is a name, as opposed to a number, a damaged number or a mark for a missing one.
bool is_name(std::string_view cell);

/// Whether a cell ends as a complex number does.
bool is_complex_cell(std::string_view cell);

/// Reads a real number, or a complex one such as 1+2i or (1+2j). Unless `mark` is the point, a comma may stand for it.
std::complex<double> number_in(std::string_view cell, DecimalMark mark);

}  // namespace pyknos::detail
