/// Values as bit patterns, which is how lossless encoders compare them: -0.0 is not 0.0, and a NaN equals itself.
#pragma once

#include <pyknos/core/detail/scalars.hpp>

#include <cstring>

namespace pyknos::detail {

struct Bits128 {
  std::uint64_t low, high;
  friend bool operator==(const Bits128& a, const Bits128& b) { return a.low == b.low && a.high == b.high; }
  friend bool operator!=(const Bits128& a, const Bits128& b) { return !(a == b); }
};

/// The high bits are the good ones.
inline std::uint64_t hash(std::uint64_t bits) { return (bits ^ (bits >> 32)) * 0x9E3779B97F4A7C15ULL; }
inline std::uint64_t hash(const Bits128& bits) { return hash(hash(bits.low) ^ bits.high); }

template <class T>
T read_as(const std::uint8_t* array, std::int64_t i) {
  T value;
  std::memcpy(&value, array + i * static_cast<std::int64_t>(sizeof(T)), sizeof(T));
  return value;
}

/// Calls f with a zero of the bit pattern type that is as large as the scalar.
template <class F>
decltype(auto) with_bits(ScalarKind scalar, const F& f) {
  if (size_of(scalar) == 4) return f(std::uint32_t());
  if (size_of(scalar) == 8) return f(std::uint64_t());
  return f(Bits128());
}

}  // namespace pyknos::detail
