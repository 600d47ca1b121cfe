#pragma once

#include <pyknos/core/detail/portability.hpp>

namespace pyknos::detail {

/// A number between -1 and 1 that looks random.
PYKNOS_INLINE double noise(std::uint64_t key) {
  std::uint64_t bits = key * 0xD6E8FEB86659FD93ULL;
  bits = (bits ^ bits >> 32) * 0xD6E8FEB86659FD93ULL;
  return static_cast<double>(bits >> 11) * 0x1p-52 - 1;
}

}  // namespace pyknos::detail
