/// Random numbers as a function of a counter, so that they depend on neither threads nor the standard library.
#pragma once

#include <cstdint>

namespace pyknos::detail {

/// Each use has a sequence of its own.
enum class RandomStream : std::uint64_t {
  faces = 1,
  points,
  edges,
  scales,
  quadrants,
  weights,
  dense,
  numbering,
  rounding,
  damping
};

/// The output function of Steele, Lea and Flood's SplitMix64.
constexpr std::uint64_t scramble(std::uint64_t z) {
  z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9;
  z = (z ^ (z >> 27)) * 0x94d049bb133111eb;
  return z ^ (z >> 31);
}

constexpr std::uint64_t random_bits(RandomStream stream, std::uint64_t counter) {
  return scramble(scramble(static_cast<std::uint64_t>(stream)) + counter * 0x9e3779b97f4a7c15);
}

/// In [0, 1), with all 53 bits in use.
constexpr double uniform(RandomStream stream, std::uint64_t counter) {
  return static_cast<double>(static_cast<std::int64_t>(random_bits(stream, counter) >> 11)) * 0x1p-53;
}

}  // namespace pyknos::detail
