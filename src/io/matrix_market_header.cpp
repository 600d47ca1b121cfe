#include "matrix_market_header.hpp"

#include "words.hpp"

namespace pyknos::detail {
namespace {

constexpr const char* example = "\"%%MatrixMarket matrix coordinate real general\"";

std::string choose(Words& words, const char* what, std::initializer_list<std::string_view> choices) {
  const std::string_view word = words.word();
  if (word.empty()) fail("the banner lacks the ", what, "; a whole one is ", example);
  std::string choice = lower_case(word);
  if (is_one_of(choice, choices)) return choice;
  std::string known;
  for (const std::string_view name : choices) known.append(known.empty() ? "" : ", ").append(name);
  fail("unknown ", what, ' ', excerpt(word), " in the banner; expected ", choices.size() > 1 ? "one of " : "", known);
}

void parse_banner(std::string_view line, MatrixMarketHeader& header) {
  Words words(line);
  if (!is_one_of(lower_case(words.word()), {"%%matrixmarket", "%matrixmarket"})) {
    fail("the banner is missing: a Matrix Market file starts with a line like ", example, ", not ", excerpt(line));
  }
  header.vector = choose(words, "object", {"matrix", "vector"}) == "vector";
  header.array = choose(words, "format", {"coordinate", "array"}) == "array";
  const std::string field =
      choose(words, "field", {"real", "complex", "integer", "pattern", "double", "unsigned-integer"});
  header.shape.complex = field == "complex";
  header.pattern = field == "pattern";
  if (header.vector && !words.done()) choose(words, "symmetry", {"general"});
  const std::string symmetry =
      header.vector ? "general" : choose(words, "symmetry", {"general", "symmetric", "skew-symmetric", "hermitian"});
  if (symmetry == "symmetric") header.symmetry = Symmetry::symmetric;
  if (symmetry == "skew-symmetric") header.symmetry = Symmetry::skew;
  if (symmetry == "hermitian") header.symmetry = Symmetry::hermitian;
  if (!words.done()) fail("unexpected ", excerpt(words.word()), " at the end of the banner");
  if (header.pattern && (header.array || header.symmetry == Symmetry::skew)) {
    fail("a pattern has no values, so it cannot be ", header.array ? "an array" : "skew-symmetric");
  }
}

std::int64_t array_entries(const MatrixMarketHeader& header) {
  const Shape& shape = header.shape;
  const std::int64_t all = product_of_sizes(shape.rows, shape.cols);
  const std::int64_t diagonal = std::min(shape.rows, shape.cols);
  if (header.symmetry == Symmetry::general) return all;
  return (header.symmetry == Symmetry::skew ? all - diagonal : all + diagonal) / 2;
}

/// Programs give a vector's length, with the number of its entries if it is sparse, or else the sizes of a matrix.
bool has_sizes_of_a_vector(Words words, const MatrixMarketHeader& header) {
  for (int i = 0; i < (header.array ? 1 : 2) && !words.done(); ++i) words.word();
  return words.done();
}

void parse_sizes(std::string_view line, MatrixMarketHeader& header) {
  Words words(line);
  header.vector = header.vector && has_sizes_of_a_vector(words, header);
  if (header.vector) {
    header.shape.rows = words.count("length");
    header.shape.cols = 1;
    header.shape.nnz = words.done() ? header.shape.rows : words.count("number of entries");
    return;
  }
  header.shape.rows = words.count("number of rows");
  header.shape.cols = words.count("number of columns");
  header.shape.nnz = header.array ? array_entries(header) : words.count("number of entries");
  if (!words.done()) {
    fail("unexpected ", excerpt(words.word()), " after the sizes; ",
         header.array ? "an array gives only rows and columns" : "they are rows, columns and entries");
  }
}

}  // namespace

MatrixMarketHeader read_matrix_market_header(Lines& lines, const ReadRequest& request) {
  MatrixMarketHeader header;
  std::string_view line;
  do {
    if (!lines.next(line)) fail("it is empty");
  } while (Words(line).word().empty());
  on_line(lines.number(), [&] { parse_banner(line, header); });

  do {
    if (!lines.next(line)) fail_on_line(lines.number(), "the file ends before the line that gives its sizes");
  } while (Words(line).done());
  header.size_line = lines.number();
  on_line(lines.number(), [&] {
    parse_sizes(line, header);
    header.check(request);
  });
  return header;
}

}  // namespace pyknos::detail
