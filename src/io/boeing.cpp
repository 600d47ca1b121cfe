/// Assembled Harwell-Boeing and Rutherford-Boeing files, which are compressed sparse columns on punched cards:
///
///   title and key
///   lines in all, of pointers, of indices, of values [, of right-hand sides]
///   type, rows, columns, entries
///   Fortran formats of the pointers, the indices and the values
///   [a line about the right-hand sides]
///   pointers, indices, values [, right-hand sides, which are not read]
#include "fortran_fields.hpp"
#include "readers.hpp"
#include "words.hpp"

namespace pyknos::detail {
namespace {

constexpr std::int64_t batch_entries = 1 << 15;
constexpr std::int64_t max_count = std::numeric_limits<std::int64_t>::max() / 2;

struct BoeingHeader : Header {
  FortranFormat pointers, indices, values;
  bool right_hand_sides = false;
};

void parse_line_counts(std::string_view line, BoeingHeader& header) {
  Words words(line);
  for (int i = 0; i < 4 && !words.done(); ++i) words.count("number of lines");
  header.right_hand_sides = !words.done() && words.count("number of lines") > 0;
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
  if (header.shape.cols > max_count || header.shape.nnz > max_count) fail("the sizes are too large to count");
}

/// Takes the next format in brackets, which may nest.
FortranFormat take_format(std::string_view& line, const char* what) {
  const std::size_t begin = line.find('(');
  int depth = 0;
  for (std::size_t i = begin; i < line.size(); ++i) {
    if (line[i] == '(') ++depth;
    if (line[i] == ')' && --depth == 0) {
      const FortranFormat format(line.substr(begin, i + 1 - begin));
      line.remove_prefix(i + 1);
      return format;
    }
  }
  fail("the Fortran format of the ", what, " is missing");
}

BoeingHeader read_header(Lines& lines, const ReadLimits& limits, const IndexRange& range) {
  BoeingHeader header;
  std::string_view line;
  const auto advance = [&] {
    if (!lines.next(line)) fail_on_line(lines.number(), "the file ends within its header");
    return lines.number();
  };
  advance();
  on_line(advance(), [&] { parse_line_counts(line, header); });
  on_line(advance(), [&] {
    parse_type_and_sizes(line, header);
    header.check(limits, range);
  });
  on_line(advance(), [&] {
    header.pointers = take_format(line, "pointers");
    header.indices = take_format(line, "indices");
    if (!header.pattern) header.values = take_format(line, "values");
  });
  if (header.right_hand_sides) advance();
  return header;
}

std::int64_t whole_field(std::string_view field, const char* what, std::int64_t size) {
  Words words(field);
  const std::int64_t index = words.index(what, size);
  if (!words.word().empty())
    fail("the ", what, ' ', excerpt(field), " is not one number; the line does not fit its format");
  return index;
}

std::vector<std::int64_t> read_pointers(Lines& lines, const BoeingHeader& header) {
  const Shape& shape = header.shape;
  std::vector<std::int64_t> starts;
  FortranFields fields(lines, header.pointers, shape.cols + 1, "column pointers");
  for (std::int64_t column = 0; column <= shape.cols; ++column) {
    starts.push_back(fields.next([&](std::string_view field) {
      const std::int64_t start = whole_field(field, "column pointer", shape.nnz + 1);
      if (column == 0 && start != 0) fail("the first column pointer is ", start + 1, ", not 1");
      if (column > 0 && start < starts.back())
        fail("the column pointers fall from ", starts.back() + 1, " to ", start + 1);
      if (column == shape.cols && start != shape.nnz) {
        fail("the column pointers cover ", start, " entries, but line 3 declares ", shape.nnz);
      }
      return start;
    }));
  }
  return starts;
}

}  // namespace

bool looks_like_boeing(std::string_view head) {
  if (lower_case(take_line(head)).find("%matrixmarket") != std::string::npos) return false;
  take_line(head);
  return is_boeing_type(lower_case(Words(take_line(head)).word()));
}

std::unique_ptr<MatrixSource> read_boeing(Lines& lines, const ReadLimits& limits, const IndexRange& range) {
  const BoeingHeader header = read_header(lines, limits, range);
  const Shape& shape = header.shape;
  const std::vector<std::int64_t> starts = read_pointers(lines, header);

  std::vector<Entries> pieces;
  Triangles triangles;
  FortranFields indices(lines, header.indices, shape.nnz, "row indices");
  for (std::int64_t column = 0; column < shape.cols; ++column) {
    for (std::int64_t i = starts[column]; i < starts[column + 1]; ++i) {
      if (i % batch_entries == 0) {
        require_memory(32 * static_cast<double>(i));  // What values and assembly will take, at the least.
        pieces.emplace_back();
      }
      const auto row =
          indices.next([&](std::string_view field) { return whole_field(field, "row index", shape.rows); });
      pieces.back().positions.push_back({row, column});
      triangles.note({row, column}, lines.number());
    }
  }

  std::vector<Batch> batches;
  FortranFields values(lines, header.values, shape.nnz * shape.parts(), "values");
  const auto real = [&](std::string_view field) { return header.values.real(field); };
  for (Entries& piece : pieces) {
    for (const Position& position : piece.positions) {
      for (int part = 0; part < shape.parts(); ++part) piece.values.push_back(header.pattern ? 1 : values.next(real));
      on_line(lines.number(), [&] { header.check_entry(position, &*(piece.values.end() - shape.parts())); });
    }
    batches.push_back(header.expand(piece));
    piece = {};
  }

  // Reading to the end also lets a compressor check its sum.
  for (std::string_view line; lines.next(line);) {
    if (!header.right_hand_sides && !Words(line).done()) {
      fail_on_line(lines.number(), "unexpected ", excerpt(line), " after the ", shape.nnz,
                   " entries that line 3 declares");
    }
  }
  return assemble_file(header, batches, triangles);
}

}  // namespace pyknos::detail
