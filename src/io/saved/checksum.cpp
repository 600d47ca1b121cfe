#include "checksum.hpp"

#include <pyknos/core/detail/portability.hpp>

namespace pyknos::detail {
namespace {

constexpr int bytes_at_once = 16;

/// of[k][byte] is the remainder of a byte that k zeros follow.
struct Remainders {
  std::uint32_t of[bytes_at_once][256] = {};

  constexpr Remainders() {
    for (std::uint32_t byte = 0; byte < 256; ++byte) {
      std::uint32_t crc = byte;
      for (auto& after_zeros : of) {
        for (int bit = 0; bit < 8; ++bit) crc = crc >> 1 ^ (crc & 1) * 0x82F63B78U;
        after_zeros[byte] = crc;
      }
    }
  }
};
constexpr Remainders remainders;

}  // namespace

std::uint32_t crc32c(const void* data, std::size_t bytes) {
  const auto* next = static_cast<const std::uint8_t*>(data);
  std::uint32_t crc = UINT32_MAX;
  for (; bytes >= bytes_at_once; bytes -= bytes_at_once, next += bytes_at_once) {
    const std::uint32_t head = crc ^ load_unaligned<std::uint32_t>(next);
    crc = 0;
    for (int i = bytes_at_once; i-- > 0;)
      crc ^= remainders.of[bytes_at_once - 1 - i][i < 4 ? head >> (8 * i) & 0xFFU : next[i]];
  }
  for (; bytes > 0; --bytes) crc = crc >> 8 ^ remainders.of[0][(crc ^ *next++) & 0xFFU];
  return ~crc;
}

}  // namespace pyknos::detail
