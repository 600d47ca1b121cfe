/// A decoder hands the strips of one chunk (see core/detail/packs/strips.hpp) to a consumer: consumer(strip, key).
/// Multiplying, transposing, decompressing, checking and Gauss-Seidel are all consumers, so that one decoder
/// serves them all.
///
/// If a format's descriptor names a `TeamDecoder`, then between two barriers the strips that share a row have the same
/// key, so that a GPU's team can deal them out by it.
#pragma once

#include <pyknos/core/detail/bytes/stream.hpp>
#include <pyknos/core/detail/lanes/words.hpp>
#include <pyknos/core/detail/packs/strips.hpp>

namespace pyknos::detail {

/// A consumer is cheap to copy, and replaces what it needs of this.
struct ConsumerDefaults {
  /// Whether it wants a loop of its own for each kind of data.
  static constexpr bool specialised = false;
  /// Whether the rarer forms of values may share one such loop with plain ones, since it calls `unpacked` on each pack.
  static constexpr bool unpacks_rare_values = false;
  using Stream = ChunkStream<false>;
  using Words = PortableWords;
  /// In the name of each function that is not inlined, to keep those of different instruction sets apart.
  using Tag = void;

  PYKNOS_INLINE static void barrier() {}
  /// Whether a fast path has given it the first part of the chunk already (see descriptor.hpp).
  PYKNOS_INLINE static constexpr bool has_first_part() { return false; }
  /// Names the encoding of the strips that follow, with its stride or width if it has one.
  PYKNOS_INLINE static void label(const char* /*encoding*/, int /*number*/ = 0) {}
};

}  // namespace pyknos::detail
