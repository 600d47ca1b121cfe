/// The list of decoders. Each has decode<Scalar>(matrix, chunk, consumer); see consumer.hpp.
#pragma once

#include <pyknos/formats/detail/bro/bro.hpp>
#include <pyknos/formats/detail/csr/csr.hpp>
#include <pyknos/formats/detail/csx/csx.hpp>
#include <pyknos/formats/detail/rows/rows.hpp>
#include <pyknos/formats/detail/tiled/tiled.hpp>

namespace pyknos::detail {

/// Calls f with a matrix's decoder. Codecs is a CodedRows, or void for the formats that the library names.
template <class Codecs = void, class F>
inline PYKNOS_INLINED void with_decoder([[maybe_unused]] const Layout& matrix, const F& f) {
  if constexpr (std::is_void_v<Codecs>) {
    if (matrix.format == Format::tiled) return f(Tiled());
    if (matrix.format == Format::csr) return f(Csr());
    if (matrix.format == Format::csx) return f(Csx());
    if (is_bro(matrix.format)) return f(Bro());
    if (matrix.index_coding == IndexCoding::plain) return f(Rows<CodedRows<PlainIndices, AnyValueCoding>>());
    if (matrix.index_coding == IndexCoding::delta_units) return f(Rows<CodedRows<DeltaUnits, AnyValueCoding>>());
    f(Rows<CodedRows<GapCodes, AnyValueCoding>>());
  } else {
    f(Rows<Codecs>());
  }
}

template <class Codecs, class Scalar, class Consumer>
inline PYKNOS_INLINED void decode_chunk(const Encoding& matrix, std::int64_t chunk, const Consumer& consumer) {
  with_decoder<Codecs>(matrix, [&](auto decoder) PYKNOS_INLINED {
    decltype(decoder)::template decode<Scalar>(matrix, chunk, consumer);
  });
}

}  // namespace pyknos::detail
