#pragma once

#include <pyknos/formats/detail/list.hpp>

namespace pyknos::detail {

/// Calls f with a matrix's decoder. Codecs is a CodedRows, or void for the formats that the library names.
template <class Codecs = void, class F>
inline PYKNOS_INLINED void with_decoder([[maybe_unused]] const Layout& matrix, const F& f) {
  if constexpr (std::is_void_v<Codecs>) {
    with_format(matrix.format, [&](auto format) PYKNOS_INLINED { format.with_decoder(matrix, f); });
  } else {
    f(Rows<Codecs>());
  }
}

/// Formats that share a decoder share this copy of it.
template <class Decoder, class Scalar, class Consumer>
PYKNOS_KERNEL __attribute__((noinline)) void decode_with(const Encoding& matrix, std::int64_t chunk,
                                                         const Consumer& consumer) {
  Decoder::template decode<Scalar>(matrix, chunk, consumer);
}

/// Hands the strips of a chunk to a consumer, on the host.
template <class Codecs, class Scalar, class Consumer>
void decode_chunk(const Encoding& matrix, std::int64_t chunk, const Consumer& consumer) {
  with_decoder<Codecs>(matrix, [&](auto decoder) { decode_with<decltype(decoder), Scalar>(matrix, chunk, consumer); });
}

}  // namespace pyknos::detail
