#include "boeing_header.hpp"

#include "readers.hpp"
#include "words.hpp"

#include <charconv>

namespace pyknos::detail {
namespace {

void check_countable(const Shape& shape) {
  constexpr std::int64_t max_count = std::numeric_limits<std::int64_t>::max() / 2;
  if (shape.cols > max_count || shape.nnz > max_count) fail("the sizes are too large to count");
}

bool has_lines_of_right_hand_sides(std::string_view line) {
  Words words(line);
  for (int i = 0; i < 4 && !words.done(); ++i) words.count("number of lines");
  return !words.done() && words.count("number of lines") > 0;
}

void parse_type_and_sizes(std::string_view line, BoeingHeader& header) {
  Words words(line);
  const std::string type = lower_case(words.word());
  if (!is_boeing_type(type)) fail("unknown matrix type ", excerpt(type));
  if (type[2] == 'e')
    fail("the type ", excerpt(type), " is a list of finite elements; only assembled matrices are read");
  header.shape.complex = type[0] == 'c';
  header.pattern = type[0] == 'p' || type[0] == 'q';
  if (type[1] == 's') header.symmetry = Symmetry::symmetric;
  if (type[1] == 'z') header.symmetry = Symmetry::skew;
  if (type[1] == 'h') header.symmetry = Symmetry::hermitian;
  header.shape.rows = words.count("number of rows");
  header.shape.cols = words.count("number of columns");
  header.shape.nnz = words.count("number of entries");
  check_countable(header.shape);
}

/// Takes the next text in brackets, which may nest. It is empty if there is none.
std::string_view take_brackets(std::string_view& line) {
  const std::size_t begin = line.find('(');
  int depth = 0;
  for (std::size_t i = begin; i < line.size(); ++i) {
    if (line[i] == '(') ++depth;
    if (line[i] == ')' && --depth == 0) {
      const std::string_view text = line.substr(begin, i + 1 - begin);
      line.remove_prefix(i + 1);
      return text;
    }
  }
  return {};
}

FortranFormat format_of(const char* what, std::string_view text) {
  if (text.empty()) fail("the Fortran format of the ", what, " is missing");
  return FortranFormat(text);
}

/// The three letters that start the line about right-hand sides may have blanks among them.
std::string_view after_letters(std::string_view line) {
  return line.substr(std::min(line.find_first_of("0123456789+-"), line.size()));
}

}  // namespace

bool looks_like_boeing(std::string_view head) {
  if (lower_case(take_line(head)).find("%matrixmarket") != std::string::npos) return false;
  take_line(head);
  return is_boeing_type(lower_case(Words(take_line(head)).word()));
}

BoeingHeader read_boeing_header(Lines& lines, const ReadRequest& request, BoeingExtras& extras) {
  BoeingHeader header;
  std::string_view line;
  const auto advance = [&] {
    if (!lines.next(line)) fail_on_line(lines.number(), "the file ends within its header");
    return lines.number();
  };
  advance();
  on_line(advance(), [&] { extras.present = has_lines_of_right_hand_sides(line); });
  on_line(advance(), [&] {
    parse_type_and_sizes(line, header);
    header.check(request);
  });
  on_line(advance(), [&] {
    header.pointers = format_of("pointers", take_brackets(line));
    header.indices = format_of("indices", take_brackets(line));
    if (!header.pattern) header.values = format_of("values", take_brackets(line));
  });
  // A pattern may give a format for the values that it lacks, so that of the right-hand sides is the last.
  for (auto text = take_brackets(line); !text.empty(); text = take_brackets(line)) extras.format = text;
  if (extras.present) {
    advance();
    extras.description = lower_case(line);
  }
  return header;
}

std::int64_t BoeingExtras::count() const {
  const std::string_view numbers = after_letters(description);
  std::int64_t count = 1;  // If the line cannot be understood, there is still something.
  std::from_chars(numbers.data(), numbers.data() + numbers.size(), count);
  return !present ? 0 : count < 0 ? 1 : count;
}

bool BoeingExtras::dense() const { return starts_with(Words(description).word(), "f"); }

BoeingHeader BoeingExtras::header(const BoeingHeader& matrix, const ReadRequest& request) const {
  BoeingHeader result = matrix;
  result.symmetry = Symmetry::general;
  result.pattern = false;
  result.size_line = 5;
  on_line(4, [&] { result.values = format_of("right-hand sides", format); });
  on_line(5, [&] {
    if (!dense() && !starts_with(Words(description).word(), "m")) {
      fail("the type of the right-hand sides must start with F or M, but the line is ", excerpt(description));
    }
    Words words(after_letters(description));
    Shape& shape = result.shape;
    shape.cols = words.count("number of right-hand sides");
    shape.nnz = dense() ? product_of_sizes(shape.rows, shape.cols) : words.count("number of their entries");
    check_countable(shape);
    result.check(request);
  });
  return result;
}

}  // namespace pyknos::detail
