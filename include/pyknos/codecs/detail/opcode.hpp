/// Gaps in one of five widths, which an op-code of one or three bits picks (Lawlor's CCI format, as Lindquist used it).
///
///   table := width:u8[5]       for the op-codes 0, 100, 101, 110 and 111
#pragma once

#include <pyknos/codecs/detail/codec.hpp>
#include <pyknos/core/detail/bytes/bit_stream.hpp>

namespace pyknos::detail {

struct Opcode {
  static constexpr int widths = 5;

  static CodecEncoder encoder(const CrsInput& input, bool fitted);

  static bool is_valid(const std::uint8_t* table, std::int64_t bytes) {
    return bytes >= widths && *std::max_element(table, table + widths) <= 32;
  }

  PYKNOS_INLINE static std::uint32_t read(BitReader& bits, const std::uint8_t* table) {
    const std::uint32_t code = bits.peek(3);
    bits.skip(code < 4 ? 1 : 3);
    return bits.read(table[code < 4 ? 0 : code - 3]);
  }
};

}  // namespace pyknos::detail
