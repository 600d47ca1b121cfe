/// The entries of a Matrix Market file. One thread reads a few blocks of lines for each thread, and all parse them.
/// Memory follows what the file holds, never what it declares.
#include "matrix_market_header.hpp"
#include "readers.hpp"
#include "words.hpp"

#include <pyknos/core/detail/host/parallel.hpp>

#include <exception>

namespace pyknos::detail {
namespace {

/// Aligned so that threads do not share a cache line.
struct alignas(128) Piece {
  TextBlock block;
  Triplets entries;
  Triangles triangles;
  std::exception_ptr failure;  ///< Thrown later, since a surplus entry before it is the first fault.
};

/// Calls f(line number, words) for each line that is neither blank nor a comment.
template <class F>
void for_each_entry_line(const TextBlock& block, const F& f) {
  std::string_view text = block.text;
  for (std::int64_t line = block.first_line; !text.empty(); ++line) {
    Words words(take_line(text));
    if (!words.done()) on_line(line, [&] { f(line, words); });
  }
}

[[noreturn]] void refuse_surplus(const MatrixMarketHeader& header, std::string_view word) {
  const char* rule = header.shape.complex ? "complex, with two numbers a value" : "real, with one number a value";
  fail("unexpected ", excerpt(word), " after the entry; the banner says that the file is ",
       header.array    ? "an array and "
       : header.vector ? "a vector and "
                       : "",
       header.pattern ? "a pattern, with no values" : rule);
}

void parse(const MatrixMarketHeader& header, Piece& piece) {
  Triplets& entries = piece.entries;
  entries.positions.clear();
  entries.values.clear();
  piece.triangles = {};
  for_each_entry_line(piece.block, [&](std::int64_t line, Words& words) {
    Position position{};
    if (!header.array) {
      position.row = words.index("row index", header.shape.rows);
      if (!header.vector) position.column = words.index("column index", header.shape.cols);
    }
    const double value[] = {header.pattern ? 1 : words.real("value"),
                            header.shape.complex ? words.real("imaginary part") : 0};
    if (!words.done()) refuse_surplus(header, words.word());
    if (!header.array) header.check_entry(position, value);
    piece.triangles.note(position, line);
    entries.positions.push_back(position);
    for (int part = 0; part < header.shape.parts(); ++part) entries.values.push_back(value[part]);
  });
}

/// Walks down the columns of an array, or of the lower triangle that stands for it.
class ArrayCursor {
 public:
  explicit ArrayCursor(const Header& header) : header_(header), next_{top(0), 0} {}

  void place(std::vector<Position>& positions) {
    for (Position& position : positions) {
      position = next_;
      if (++next_.row == header_.shape.rows) next_ = {top(next_.column + 1), next_.column + 1};
    }
  }

 private:
  std::int64_t top(std::int64_t column) const {
    if (header_.symmetry == Symmetry::general) return 0;
    return header_.symmetry == Symmetry::skew ? column + 1 : column;
  }

  const Header& header_;
  Position next_;
};

/// Throws for the first fault in a piece, if it has one.
void check(const MatrixMarketHeader& header, const Piece& piece, std::int64_t entries_before) {
  std::int64_t allowed = header.shape.nnz - entries_before;
  if (static_cast<std::int64_t>(piece.entries.positions.size()) > allowed) {
    for_each_entry_line(piece.block, [&](std::int64_t /*line*/, const Words& /*words*/) {
      if (allowed-- == 0)
        fail("there are more entries than the ", header.shape.nnz, " that line ", header.size_line, " declares");
    });
  }
  if (piece.failure) std::rethrow_exception(piece.failure);
}

}  // namespace

SourcePtr read_matrix_market(Lines& lines, const ReadRequest& request) {
  const MatrixMarketHeader header = read_matrix_market_header(lines, request);
  const int most = 2 * host_threads();
  std::vector<Piece> pieces(most);
  std::vector<Batch> batches;
  Triangles triangles;
  ArrayCursor cursor(header);
  std::int64_t entries = 0;
  for (int count = most; count == most;) {
    count = 0;
    while (count < most && lines.next(pieces[count].block)) ++count;
    host_parallel_for("pyknos::parse_lines", count, [&](std::int64_t i) {
      try {
        parse(header, pieces[i]);
      } catch (const Error&) {
        pieces[i].failure = std::current_exception();
      }
    });
    for (int i = 0; i < count; ++i) {
      Piece& piece = pieces[i];
      check(header, piece, entries);
      entries += static_cast<std::int64_t>(piece.entries.positions.size());
      triangles.append(piece.triangles);
      if (header.array) cursor.place(piece.entries.positions);
    }
    require_memory(16 * static_cast<double>(entries));  // What assembly will take, at the least.
    const std::size_t first = batches.size();
    batches.resize(first + count);
    host_parallel_for("pyknos::group_entries", count,
                      [&](std::int64_t i) { batches[first + i] = header.expand(pieces[i].entries); });
  }
  if (entries < header.shape.nnz) {
    fail_on_line(header.size_line, header.shape.nnz, " entries are declared, but the file ends after ", entries,
                 "; it may be cut short",
                 header.symmetry == Symmetry::general ? "" : ", or the count may cover both triangles");
  }
  return assemble_file(header, batches, triangles);
}

}  // namespace pyknos::detail
