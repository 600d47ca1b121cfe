/// What the library does with the chunks of any matrix, whether or not it has kernels for its scalar type.
#pragma once

#include <pyknos/matrix/detail/encoding/expand.hpp>

namespace pyknos::detail {

struct ScalarDecoders {
  Collector collect;
  /// Throws unless all that a kernel would touch in a chunk is within bounds.
  void (*check)(const Encoding& matrix, std::int64_t chunk);
};

template <class Scalar>
ScalarDecoders scalar_decoders();

inline ScalarDecoders scalar_decoders(ScalarKind scalar) {
  return with_scalar(scalar, [](auto zero) { return scalar_decoders<decltype(zero)>(); });
}

}  // namespace pyknos::detail
