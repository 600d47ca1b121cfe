/// Elias's codes for positive numbers of N bits, which spend little on small ones.
///
///   gamma := N - 1 zeros, then the N bits
///   delta := gamma(N), then the bits but the first
#pragma once

#include <pyknos/core/detail/bytes/bit_stream.hpp>

namespace pyknos::detail {

struct EliasGamma {
  static void put(BitWriter& bits, std::uint32_t number) { bits.put(number, 2 * bit_width(number) - 1); }

  PYKNOS_INLINE static std::uint32_t read(BitReader& bits) {
    const int zeros = lesser(leading_zeros(bits.window()), 31);
    bits.skip(zeros);
    return bits.read(zeros + 1);
  }
};

struct EliasDelta {
  static void put(BitWriter& bits, std::uint32_t number) {
    const int rest = bit_width(number >> 1);
    EliasGamma::put(bits, rest + 1);
    bits.put(number ^ 1U << rest, rest);
  }

  PYKNOS_INLINE static std::uint32_t read(BitReader& bits) {
    const auto rest = static_cast<int>((EliasGamma::read(bits) - 1) % 32);
    return 1U << rest | bits.read(rest);
  }
};

}  // namespace pyknos::detail
