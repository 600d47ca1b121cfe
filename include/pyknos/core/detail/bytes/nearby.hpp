/// A number that is stored as its distance from a nearby one, in one byte per real part.
///
/// The distance is the difference of the two bit patterns, which counts units in the last place. For the parts of a
/// complex number it is first rotated left by one bit. That halves its reach, but makes a change of sign a short
/// distance, so that a number's conjugate is nearby.
#pragma once

#include <pyknos/core/detail/numbers/scalars.hpp>

namespace pyknos::detail {

/// The delta that no distance has.
inline constexpr std::int8_t escape = INT8_MIN;

template <class Scalar>
using WordOf = std::conditional_t<sizeof(Real<Scalar>) == 8, std::uint64_t, std::uint32_t>;

/// Sets the deltas that lead from `value` to `other`, and returns whether they are that near.
template <class Scalar>
PYKNOS_INLINE bool find_deltas(const Scalar& value, const Scalar& other, std::int8_t* deltas) {
  using Word = WordOf<Scalar>;
  Word from[parts_of<Scalar>], to[parts_of<Scalar>];
  memcpy(from, &value, sizeof(Scalar));
  memcpy(to, &other, sizeof(Scalar));
  bool is_near = true;
  for (int part = 0; part < parts_of<Scalar>; ++part) {
    Word distance = to[part] - from[part];
    if constexpr (is_complex<Scalar>) distance = distance << 1 | distance >> (8 * sizeof(Word) - 1);
    deltas[part] = static_cast<std::int8_t>(distance);
    is_near &= distance + INT8_MAX <= 2 * INT8_MAX;
  }
  return is_near;
}

/// The number that some deltas lead to.
template <class Scalar>
PYKNOS_INLINE Scalar nudged(Scalar value, const std::int8_t* deltas) {
  using Word = WordOf<Scalar>;
  Word words[parts_of<Scalar>];
  memcpy(words, &value, sizeof(Scalar));
  for (int part = 0; part < parts_of<Scalar>; ++part) {
    const auto distance = static_cast<Word>(std::int64_t{deltas[part]});
    words[part] += is_complex<Scalar> ? distance >> 1 | distance << (8 * sizeof(Word) - 1) : distance;
  }
  memcpy(static_cast<void*>(&value), words, sizeof(Scalar));
  return value;
}

}  // namespace pyknos::detail
