/// Integer lanes, for decoders whose lanes each read a bit stream of their own and keep a running sum of its fields.
#pragma once

#include <pyknos/core/detail/packs/packs.hpp>

namespace pyknos::detail {

/// A field at the same place in each lane's stream. It starts in word low[lane * stride] and ends in high[...].
struct BitFields {
  const std::uint32_t* low;
  const std::uint32_t* high;
  int stride;
  int shift;
  std::uint32_t mask;

  PYKNOS_INLINE std::uint32_t operator[](int lane) const {
    return (low[lane * stride] >> shift | high[lane * stride] << 1 << (31 - shift)) & mask;
  }
  PYKNOS_INLINE BitFields operator+(int lanes) const {
    return {low + lanes * stride, high + lanes * stride, stride, shift, mask};
  }
};

class PortableWords {
 public:
  PYKNOS_INLINE explicit PortableWords(std::uint32_t start = 0) {
    repeat<pack_size>(Constant<pack_size>(), [&](int i) PYKNOS_INLINED { sums_[i] = start; });
  }

  /// Adds the fields, and returns the lanes in which they are not zero.
  PYKNOS_INLINE SomeLanes add(const BitFields& fields) {
    unsigned nonzero = 0;
    for (int i = 0; i < pack_size; ++i) {
      sums_[i] += fields[i];
      nonzero |= (fields[i] != 0 ? 1U : 0U) << i;
    }
    return {nonzero};
  }

  /// The sums count from one. A lane that is still at zero gets index 0.
  PYKNOS_INLINE Offsets<std::uint32_t> indices(std::uint32_t* room) const {
    for (int i = 0; i < pack_size; ++i) room[i] = sums_[i] == 0 ? 1 : sums_[i];
    return {-1, room};
  }

 private:
  std::uint32_t sums_[pack_size];
};

}  // namespace pyknos::detail
