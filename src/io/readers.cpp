#include "readers.hpp"

#include <pyknos/io/detail/files.hpp>

namespace pyknos::detail {

std::unique_ptr<MatrixSource> read_stream(StreamPtr stream, const ReadLimits& limits, const IndexRange& range) {
  stream = unwrap(std::move(stream), limits.max_bytes);
  if (starts_with(stream->peek(), "MATLAB ")) fail("it is a MATLAB file; get the matrix in Matrix Market form");
  if (starts_with(stream->peek(), "\x89PYK"))
    fail("it is a .pyk, which is loaded only from a plain, uncompressed file");
  stream = plain_text(std::move(stream));
  const auto read = looks_like_boeing(stream->peek()) ? read_boeing : read_matrix_market;
  Lines lines(std::move(stream), limits.max_line_bytes);
  auto source = read(lines, limits, range);
  range.check(source->shape());
  return source;
}

std::unique_ptr<MatrixSource> read_source(const std::string& path, const ReadLimits& limits, const IndexRange& range) {
  const std::string name = path == "-" ? "standard input" : path;
  std::unique_ptr<MatrixSource> source;
  naming_errors(name, [&] { source = read_stream(open_file(path), limits, range); });
  source->name = name;
  return source;
}

}  // namespace pyknos::detail
