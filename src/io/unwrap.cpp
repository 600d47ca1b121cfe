#include "stream.hpp"

#include <pyknos/core/error.hpp>

namespace pyknos::detail {

StreamPtr unwrap(StreamPtr stream, std::int64_t max_bytes) {
  /// Enough for a compressed file in a compressed archive in a zip file. An archive can be made to contain itself.
  constexpr int max_layers = 4;
  for (int layers = 0; layers <= max_layers; ++layers) {
    stream->limit(max_bytes);
    if (!unwrap_gzip(stream) && !unwrap_archive(stream)) return stream;
  }
  fail("it has more than ", max_layers, " layers of compression and archiving");
}

}  // namespace pyknos::detail
