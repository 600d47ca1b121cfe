/// Values as bit patterns, which is how lossless encoders compare them: -0.0 is not 0.0, and a NaN equals itself.
#pragma once

#include <pyknos/core/detail/numbers/scalars.hpp>

#include <cfloat>
#include <cstring>

namespace pyknos::detail {

struct Bits128 {
  std::uint64_t low, high;
  friend bool operator==(const Bits128& a, const Bits128& b) { return a.low == b.low && a.high == b.high; }
  friend bool operator!=(const Bits128& a, const Bits128& b) { return !(a == b); }
};

/// The high bits are the good ones.
PYKNOS_INLINE std::uint64_t hash(std::uint64_t bits) { return (bits ^ (bits >> 32)) * 0x9E3779B97F4A7C15ULL; }
inline std::uint64_t hash(const Bits128& bits) { return hash(hash(bits.low) ^ bits.high); }

template <class T>
T read_as(const std::uint8_t* array, std::int64_t i) {
  T value;
  std::memcpy(&value, array + i * static_cast<std::int64_t>(sizeof(T)), sizeof(T));
  return value;
}

/// Whether a double is zero or a normal float. Others could change on the way back, say under flush-to-zero.
PYKNOS_INLINE bool is_exactly_float(double value) {
  const auto bits = load_unaligned<std::uint64_t>(&value);
  constexpr std::uint64_t dropped_digits = (std::uint64_t{1} << (DBL_MANT_DIG - FLT_MANT_DIG)) - 1;
  const int exponent = static_cast<int>(bits >> (DBL_MANT_DIG - 1) & 0x7FF) - (DBL_MAX_EXP - 2);
  return bits << 1 == 0 || ((bits & dropped_digits) == 0 && exponent >= FLT_MIN_EXP && exponent <= FLT_MAX_EXP);
}

/// Whether some values are in double precision, and could be stored in single without loss.
inline bool are_exactly_floats(ScalarKind scalar, const std::uint8_t* values, std::int64_t count) {
  if (!has_doubles(scalar)) return false;
  for (std::int64_t i = 0; i < count * (size_of(scalar) / 8); ++i) {
    if (!is_exactly_float(read_as<double>(values, i))) return false;
  }
  return true;
}

/// Calls f with a zero of the bit pattern type that is as large as the scalar.
template <class F>
decltype(auto) with_bits(ScalarKind scalar, const F& f) {
  if (size_of(scalar) == 4) return f(std::uint32_t());
  if (size_of(scalar) == 8) return f(std::uint64_t());
  return f(Bits128());
}

}  // namespace pyknos::detail
