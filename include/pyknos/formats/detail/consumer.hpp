/// A decoder hands the strips of one chunk (see core/detail/strips.hpp) to a consumer: consumer(strip, key).
/// Multiplying, transposing, decompressing, checking and Gauss-Seidel are all consumers, so that each decoder is
/// written once.
///
/// Between two barriers, strips that share a row have the same key, so that a team can deal them out by it.
#pragma once

#include <pyknos/core/detail/lanes/words.hpp>
#include <pyknos/core/detail/stream.hpp>
#include <pyknos/core/detail/strips.hpp>

namespace pyknos::detail {

/// The key of a strip whose rows may belong to several threads. Each row then has the key band_of(row).
inline constexpr int by_band = -1;
PYKNOS_INLINE constexpr int band_of(std::int64_t row) { return static_cast<int>(row / 16); }

/// A consumer is cheap to copy, and replaces what it needs of this.
struct ConsumerDefaults {
  /// Whether it wants a loop of its own for each kind of data.
  static constexpr bool specialised = false;
  /// Whether the rarer forms of values may share one such loop with plain ones, since it calls `unpacked` on each pack.
  static constexpr bool unpacks_rare_values = false;
  /// Whether it may go through a strip any number of times, and not exactly once.
  static constexpr bool in_team = false;
  using Stream = ChunkStream<false>;
  using Words = PortableWords;
  /// In the name of each function that is not inlined, to keep those of different instruction sets apart.
  using Tag = void;

  /// It takes the keys rank(), rank() + size(), ...
  PYKNOS_INLINE static constexpr int rank() { return 0; }
  PYKNOS_INLINE static constexpr int size() { return 1; }
  /// Whether it takes the band of any of these rows.
  PYKNOS_INLINE static constexpr bool wants(std::int64_t /*first_row*/, std::int64_t /*last_row*/) { return true; }
  PYKNOS_INLINE static void barrier() {}
  /// Whether a fast path has given it the first part of the chunk already (see descriptor.hpp).
  PYKNOS_INLINE static constexpr bool has_first_part() { return false; }
  /// Names the encoding of the strips that follow, with its stride or width if it has one.
  PYKNOS_INLINE static void label(const char* /*encoding*/, int /*number*/ = 0) {}
};

}  // namespace pyknos::detail
