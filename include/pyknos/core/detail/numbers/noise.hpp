#pragma once

#include <pyknos/core/detail/numbers/scalars.hpp>

namespace pyknos::detail {

/// A number between -1 and 1 that looks random.
PYKNOS_INLINE double noise(std::uint64_t key) {
  std::uint64_t bits = key * 0xD6E8FEB86659FD93ULL;
  bits = (bits ^ bits >> 32) * 0xD6E8FEB86659FD93ULL;
  return static_cast<double>(bits >> 11) * 0x1p-52 - 1;
}

/// Element i of a real or complex vector whose parts look random, and lie between -scale and scale.
template <class T>
PYKNOS_INLINE T scaled_noise(std::int64_t i, std::uint64_t seed, double scale) {
  const auto real = static_cast<Real<T>>(scale * noise(4 * i + seed));
  if constexpr (is_complex<T>) {
    return T(real, static_cast<Real<T>>(scale * noise(4 * i + 2 + seed)));
  } else {
    return real;
  }
}

}  // namespace pyknos::detail
