/// Huffman codes for the gaps of the whole matrix. A look-up takes a window of bits and gives a gap or another table.
///
///   table := root:Entry  Entry...       the root's `bits` is 1 if first columns are coded; if not they take 32 bits
#pragma once

#include <pyknos/codecs/detail/codec.hpp>
#include <pyknos/core/detail/bytes/bit_stream.hpp>

namespace pyknos::detail {

struct Huffman {
  struct Entry {
    std::uint32_t value;   ///< A gap, or the place of the next table.
    std::uint16_t bits;    ///< How many of the window belong to this entry.
    std::uint16_t window;  ///< Of the next table, or 0 for a gap.
  };

  static CodecEncoder encoder(const CrsInput& input, const HuffmanOptions& options);

  /// Whether each link leads forward to a whole table.
  static bool is_valid(const std::uint8_t* table, std::int64_t bytes);

  PYKNOS_INLINE static std::uint32_t read(BitReader& bits, const std::uint8_t* table, bool first_in_row) {
    const auto* entries = reinterpret_cast<const Entry*>(table);
    Entry entry = entries[0];
    if (first_in_row && entry.bits == 0) return bits.read(32);
    do {
      entry = entries[entry.value + bits.peek(entry.window)];
      bits.skip(entry.bits);
    } while (entry.window != 0);
    return entry.value;
  }
};

}  // namespace pyknos::detail
