/// The list of decoders.
///
/// A decoder hands the strips of one chunk (see core/detail/packs.hpp) to a consumer, which is cheap to copy and has:
///
///   specialised            whether it wants a loop of its own for each kind of data
///   operator()(strip, key) strips that share a row have the same key, so a team can deal them out by it
///   barrier()              called where that promise starts anew
#pragma once

#include <pyknos/formats/detail/csr/csr.hpp>
#include <pyknos/formats/detail/tiled/tiled.hpp>

namespace pyknos::detail {

/// Calls f with the decoder of a format.
template <class F>
inline PYKNOS_INLINED void with_decoder(Format format, const F& f) {
  if (format == Format::tiled) return f(Tiled());
  return f(Csr());
}

}  // namespace pyknos::detail
