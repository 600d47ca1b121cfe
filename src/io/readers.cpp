#include "readers.hpp"

namespace pyknos::detail {
namespace {

/// Takes off all compression and archiving. Only the contents count, since names mislead and a pipe has none.
StreamPtr unwrap(StreamPtr stream, std::int64_t max_bytes) {
  /// Enough for a compressed file in a compressed archive in a zip file. An archive can be made to contain itself.
  constexpr int max_layers = 4;
  for (int layers = 0; layers <= max_layers; ++layers) {
    stream->limit(max_bytes);
    if (looks_like_npz(stream->peek()) || (!unwrap_gzip(stream) && !unwrap_archive(stream))) return stream;
  }
  fail("it has more than ", max_layers, " layers of compression and archiving");
}

SourcePtr read_unwrapped(StreamPtr stream, const ReadRequest& request) {
  const std::string_view head = stream->peek();
  if (looks_like_npy(head)) return read_npy(std::move(stream), request);
  if (looks_like_npz(head)) return read_npz(std::move(stream), request);
  if (looks_like_petsc(head)) return read_petsc(std::move(stream), request);
  if (!looks_like_boeing(head)) refuse_other_kinds(head);  // A title can start with anything.
  stream = plain_text(std::move(stream));
  const auto read = looks_like_boeing(stream->peek()) ? read_boeing : read_matrix_market;
  Lines lines(std::move(stream), request.limits.max_line_bytes);
  return read(lines, request);
}

}  // namespace

SourcePtr read_stream(StreamPtr stream, const ReadRequest& request) {
  SourcePtr source = read_unwrapped(unwrap(std::move(stream), request.limits.max_bytes), request);
  request.range.check(source->shape());
  return source;
}

SourcePtr read_source(const std::string& path, const ReadLimits& limits, const IndexRange& range, Wanted wanted) {
  const std::string name = path == "-" ? "standard input" : path;
  SourcePtr source;
  naming_errors(name, [&] { source = read_stream(open_file(path), {limits, range, wanted}); });
  source->name = name;
  return source;
}

}  // namespace pyknos::detail
