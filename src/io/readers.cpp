#include "readers.hpp"

#include "words.hpp"

#include <cstdio>

namespace pyknos::detail {
namespace {

/// Takes off all compression and archiving. Only the contents count, since names mislead and a pipe has none.
StreamPtr unwrap(StreamPtr stream, const ReadRequest& request) {
  /// Enough for a compressed file in a compressed archive in a zip file. An archive can be made to contain itself.
  constexpr int max_layers = 4;
  for (int layers = 0; layers <= max_layers; ++layers) {
    stream->limit(request.limits.max_bytes);
    if (looks_like_npz(stream->peek())) return stream;
    if (request.wanted != Wanted::matrix && unwrap_numpy_zip(stream)) continue;
    if (!unwrap_gzip(stream) && !unwrap_archive(stream)) return stream;
  }
  fail("it has more than ", max_layers, " layers of compression and archiving");
}

/// A banner that is misspelt or out of place counts too, so that the sizes are not taken for a row of a table.
bool has_banner(std::string_view head) {
  const std::string lower = lower_case(head);
  return lower.find("%matrixmarket") != std::string::npos || starts_with(lower, "%%matrix") ||
         starts_with(lower, "matrixmarket");
}

SourcePtr read_unwrapped(StreamPtr stream, const ReadRequest& request) {
  const std::string_view head = stream->peek();
  if (looks_like_npy(head)) return read_npy(std::move(stream), request);
  if (looks_like_npz(head)) return read_npz(std::move(stream), request);
  if (looks_like_petsc(head)) return read_petsc(std::move(stream), request);
  if (!looks_like_boeing(head)) refuse_other_kinds(head);  // A title can start with anything.
  stream = plain_text(std::move(stream));
  const bool is_table = request.wanted != Wanted::matrix && !has_banner(stream->peek());
  const auto read = looks_like_boeing(stream->peek()) ? read_boeing : is_table ? read_table : read_matrix_market;
  Lines lines(std::move(stream), request.limits.max_line_bytes);
  return read(lines, request);
}

}  // namespace

SourcePtr read_stream(StreamPtr stream, const ReadRequest& request) {
  SourcePtr source = read_unwrapped(unwrap(std::move(stream), request), request);
  request.range.check(source->shape());
  return source;
}

SourcePtr read_source(const std::string& path, const ReadLimits& limits, const IndexRange& range, Wanted wanted,
                      const ReadOptions& options) {
  const std::string name = path == "-" ? "standard input" : path;
  SourcePtr source;
  naming_errors(name, [&] { source = read_stream(open_file(path), {limits, range, wanted, options}); });
  source->name = name;
  for (std::string& notice : source->notices) {
    notice.insert(0, name + ": ");
    if (options.notice) {
      options.notice(notice);
    } else {
      static_cast<void>(std::fprintf(stderr, "pyknos: note: %s\n", notice.c_str()));
    }
  }
  return source;
}

}  // namespace pyknos::detail
