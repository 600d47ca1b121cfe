/// Values in 16 bits. Each real or imaginary part is an IEEE binary16 number times its row's scale, a power of two
/// that brings the row's largest part to between 1/32 and 2. So no matrix overflows, and no row becomes zero.
///
/// A part v of a row whose largest finite part is m changes by at most max(2^-11 |v|, 2^-20 m).
#pragma once

#include <pyknos/core/detail/bytes/nearby.hpp>
#include <pyknos/core/detail/lanes/thread.hpp>

#include <cmath>
#include <limits>
#include <numeric>

namespace pyknos::detail {

/// The exponent of the scale of a row with this largest finite part. It is 0 for the rows that need no scale.
inline int half_exponent(double largest) {
  return largest == 0 || (largest >= 0x1p-5 && largest < 2) ? 0 : std::ilogb(largest);
}

/// The step of a search for that part.
template <class Part>
Part larger_finite(Part largest, Part part) {
  const Part magnitude = std::abs(part);
  const Part finite = magnitude < std::numeric_limits<Part>::infinity() ? magnitude : 0;
  return finite > largest ? finite : largest;
}

/// Rounds a number to the nearest half below 2 in magnitude, and keeps infinities and NaNs. It has no branch, so that
/// loops over it can be vectorised.
inline std::uint16_t to_half(float number) {
  constexpr std::int32_t least_normal = 113 << 23, infinity = 255 << 23, below_two = 0x3FFF;
  const float magnitude = std::abs(number);
  const float aligned = magnitude + 0.5F;  // Its last place is that of the subnormal halves.
  const auto bits = load_unaligned<std::int32_t>(&magnitude);
  const std::int32_t subnormal = load_unaligned<std::int32_t>(&aligned) - (126 << 23);
  const std::int32_t normal = (bits - (112 << 23) + 0xFFF + (bits >> 13 & 1)) >> 13;  // A tie goes to the even one.
  const auto select = [](bool first, std::int32_t a, std::int32_t b) {
    const std::int32_t mask = -static_cast<std::int32_t>(first);
    return (a & mask) | (b & ~mask);
  };
  const std::int32_t finite = lesser(select(bits < least_normal, subnormal, normal), below_two);
  const std::int32_t special = bits > infinity ? 0x7E00 : 0x7C00;
  const auto sign = static_cast<std::int32_t>(load_unaligned<std::uint32_t>(&number) >> 16 & 0x8000);
  return static_cast<std::uint16_t>(sign | select(bits < infinity, finite, special));
}

/// Rounds the parts of a row to halves, and returns the exponent of its scale.
template <class Part>
int to_halves(const Part* parts, std::int64_t count, std::uint16_t* halves) {
  const int exponent = half_exponent(std::accumulate(parts, parts + count, 0.0, larger_finite<double>));
  const double scale = std::ldexp(1.0, exponent);
  for (std::int64_t i = 0; i < count; ++i) halves[i] = to_half(static_cast<float>(parts[i] / scale));
  return exponent;
}

PYKNOS_INLINE float from_half(std::uint16_t half) {
#ifdef PYKNOS_ON_DEVICE
  return convert_half(half);
#else
  const std::uint32_t digits = half & 0x7FFFU;
  const std::uint32_t bits = (digits << 13) + ((digits >= 0x7C00 ? 224U : 112U) << 23);
  const float magnitude = digits < 0x400 ? static_cast<float>(digits) * 0x1p-24F : load_unaligned<float>(&bits);
  return half >= 0x8000 ? -magnitude : magnitude;
#endif
}

/// 2^exponent, for any that T can hold. It takes two factors, since the least are subnormal.
template <class T>
PYKNOS_INLINE T power_of_two(int exponent) {
  const auto factor = [](int part) PYKNOS_INLINED {
    const std::uint64_t bits = static_cast<std::uint64_t>(part + 1023) << 52;
    return load_unaligned<double>(&bits);
  };
  return static_cast<T>(factor(exponent / 2) * factor(exponent - exponent / 2));
}

/// The value that one half per part stands for.
template <class Scalar>
PYKNOS_INLINE Scalar from_halves(const std::uint16_t* halves, Real<Scalar> scale) {
  if constexpr (is_complex<Scalar>) {
    return Scalar(scale * from_half(halves[0]), scale * from_half(halves[1]));
  } else {
    return scale * from_half(*halves);
  }
}

}  // namespace pyknos::detail
