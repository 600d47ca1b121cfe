#pragma once

#include <pyknos/gallery/detail/gallery.hpp>
#include <pyknos/io/detail/files.hpp>

namespace pyknos::cli {

using Source = std::unique_ptr<detail::MatrixSource>;

/// What a MATRIX argument names. Its shape says whether a command should go on with real or complex numbers.
inline Source open_matrix(const std::string& argument, const ReadLimits& limits, const detail::IndexRange& range = {}) {
  if (argument.rfind(detail::gallery_prefix, 0) == 0) return detail::generate_source(argument, range);
  return detail::read_source(argument, limits, range);
}

}  // namespace pyknos::cli
