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

/// Whether two sets of as many vectors have a byte in common.
bool overlap(const Footprint& x, const Footprint& y);

/// Throws unless the mode is known, the vectors are long enough for the matrix, and the parts of them that it uses do
/// not overlap.
Mode check_arguments(const char* mode, const Layout& matrix, Footprint x, Footprint y);

}  // namespace pyknos::detail
