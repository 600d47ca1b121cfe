/// How new values are written to a format whose chunks are ranges of rows, one entry at a time and on any device.
///
/// Entries may share a place, as in a dictionary, a constant diagonal or a mirrored band. New values fit if those
/// entries are still equal, and if those that are stored as floats are still floats.
#pragma once

#include <pyknos/core/detail/bytes/bits.hpp>
#include <pyknos/core/detail/bytes/nearby.hpp>

#include <cmath>

namespace pyknos::detail {

/// Each entry has a link, which is a number above two flags. The first entry of each place has the number of that
/// place, in units of four bytes. The others have the number of that first entry.
namespace value_link {
inline constexpr int unit = 4, flags = 2;
inline constexpr unsigned repeats = 1, narrow = 2;
}  // namespace value_link

template <class Scalar>
struct LinkedValues {
  const Scalar* values;
  bool rounds;  ///< Whether the matrix was asked to round its values to single precision.

  PYKNOS_INLINE bool fits(std::uint64_t link, std::int64_t entry) const {
    const Scalar& value = values[entry];
    const Scalar& first = (link & value_link::repeats) != 0 ? values[link >> value_link::flags] : value;
    if (!rounds && (link & value_link::narrow) == 0) return same_bits(value, first);
    bool all = same_bits(rounded(value), rounded(first));
    for (int part = 0; part < parts_of<Scalar>; ++part)
      all &= fits_as_float(reinterpret_cast<const Real<Scalar>*>(&value)[part]);
    return all;
  }

  /// Writes the value of an entry that does not repeat another.
  PYKNOS_INLINE void write(std::uint64_t link, std::int64_t entry, void* place) const {
    if ((link & value_link::narrow) != 0) {
      *static_cast<Narrow<Scalar>*>(place) = Narrow<Scalar>(values[entry]);
    } else {
      *static_cast<Scalar*>(place) = rounds ? rounded(values[entry]) : values[entry];
    }
  }

  PYKNOS_INLINE static void* place_of(std::uint64_t link, std::uint8_t* matrix) {
    return matrix + (link >> value_link::flags) * value_link::unit;
  }

 private:
  PYKNOS_INLINE static Scalar rounded(const Scalar& value) { return Scalar(Narrow<Scalar>(value)); }

  PYKNOS_INLINE static bool same_bits(const Scalar& a, const Scalar& b) {
    WordOf<Scalar> of_a[parts_of<Scalar>], of_b[parts_of<Scalar>];
    memcpy(of_a, &a, sizeof(Scalar));
    memcpy(of_b, &b, sizeof(Scalar));
    return of_a[0] == of_b[0] && of_a[parts_of<Scalar> - 1] == of_b[parts_of<Scalar> - 1];
  }

  /// A value that rounds to infinity does not fit, so that the encoder reports it.
  PYKNOS_INLINE bool fits_as_float(double part) const {
    const auto is_infinite = [](double number) PYKNOS_INLINED { return ::fabs(number) > DBL_MAX; };
    return rounds ? is_infinite(static_cast<float>(part)) == is_infinite(part) : is_exactly_float(part);
  }
};

}  // namespace pyknos::detail
