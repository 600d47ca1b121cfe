/// The checks that `spmv` makes before it touches y.
#pragma once

#include <pyknos/core/detail/vectors.hpp>
#include <pyknos/formats/detail/layout.hpp>

namespace pyknos::detail {

struct Mode {
  bool transpose;
  bool conjugate;
};

/// Where some vectors lie in memory.
struct Footprint {
  Vectors<const char> vectors;  ///< With strides in bytes.
  std::int64_t element_size;
};

template <class T>
Footprint footprint(const Vectors<T>& v) {
  constexpr std::int64_t size = sizeof(T);
  return {{reinterpret_cast<const char*>(v.data), v.length, v.count, v.stride * size, v.vector_stride * size}, size};
}

/// Throws unless the mode is known, the extents fit the matrix, and x and y have no byte in common.
Mode check_arguments(const char* mode, const Layout& matrix, const Footprint& x, const Footprint& y);

}  // namespace pyknos::detail
