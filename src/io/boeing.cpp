/// Assembled Harwell-Boeing and Rutherford-Boeing files, which are compressed sparse columns on punched cards:
///
///   title and key
///   lines in all, of pointers, of indices, of values [, of right-hand sides]
///   type, rows, columns, entries
///   Fortran formats of the pointers, the indices, the values [and the right-hand sides]
///   [type, number and entries of the right-hand sides]
///   pointers, indices, values [, right-hand sides [, guesses] [, solutions]]
#include "boeing_header.hpp"
#include "fortran_fields.hpp"
#include "readers.hpp"
#include "words.hpp"

namespace pyknos::detail {
namespace {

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
        fail("the column pointers cover ", start, " entries, but line ", header.size_line, " declares ", shape.nnz);
      }
      return start;
    }));
  }
  return starts;
}

SourcePtr read_sparse_columns(Lines& lines, const BoeingHeader& header) {
  const Shape& shape = header.shape;
  const std::vector<std::int64_t> starts = read_pointers(lines, header);

  std::vector<Triplets> pieces;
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
  for (Triplets& piece : pieces) {
    for (const Position& position : piece.positions) {
      for (int part = 0; part < shape.parts(); ++part) piece.values.push_back(header.pattern ? 1 : values.real());
      on_line(lines.number(), [&] { header.check_entry(position, &*(piece.values.end() - shape.parts())); });
    }
    batches.push_back(header.expand(piece));
    piece = {};
  }
  return assemble_file(header, batches, triangles);
}

SourcePtr read_dense_columns(Lines& lines, const BoeingHeader& header) {
  const Shape& shape = header.shape;
  FortranFields values(lines, header.values, shape.nnz * shape.parts(), "right-hand side values");
  Assembler assembler(shape);
  for (std::int64_t i = 0; i < shape.nnz; ++i) {
    const double real = values.real();
    assembler.add({i % shape.rows, i / shape.rows}, {real, shape.complex ? values.real() : 0});
  }
  return assembler.finish();
}

}  // namespace

SourcePtr read_boeing(Lines& lines, const ReadRequest& request) {
  BoeingExtras extras;
  const BoeingHeader header = read_boeing_header(lines, request, extras);
  SourcePtr source = read_sparse_columns(lines, header);
  if (request.wanted == Wanted::right_hand_sides && extras.count() > 0) {
    source.reset();
    source = (extras.dense() ? read_dense_columns : read_sparse_columns)(lines, extras.header(header, request));
  }
  source->right_hand_sides = extras.count();

  // Reading to the end also lets a compressor check its sum.
  for (std::string_view line; lines.next(line);) {
    if (!extras.present && !Words(line).done()) {
      fail_on_line(lines.number(), "unexpected ", excerpt(line), " after the ", header.shape.nnz,
                   " entries that line 3 declares");
    }
  }
  return source;
}

}  // namespace pyknos::detail
