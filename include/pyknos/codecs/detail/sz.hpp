/// Numbers as the choice of a predictor that comes close enough, or whole where none does.
///
///   numbers := predictors:u8  (choice [number])...      choices have as few bits as they can; 0 is followed by a
///   number
///
/// The two parts of a complex number are predicted apart. Predictions start from what the reader will have seen, so
/// errors do not add up, and they use no product, which a compiler might fuse on one machine and not on another.
/// This is Lindquist's form of Di and Cappello's SZ.
#pragma once

#include <pyknos/codecs/coding.hpp>
#include <pyknos/core/detail/bytes/bit_stream.hpp>
#include <pyknos/core/detail/numbers/scalars.hpp>

namespace pyknos::detail {

inline constexpr int max_sz_predictors = 6;

/// Appends `count` scalars.
void sz_encode(ScalarKind scalar, const void* values, std::int64_t count, const LossOptions& options, ByteWriter& out);

template <class T>
class SzHistory {
 public:
  PYKNOS_INLINE T predict(std::uint32_t choice) const {
    if (choice == 1) return last_;
    if (choice == 2) return second_;
    const T step = last_ - second_;
    if (choice == 3) return last_ + step;
    if (choice == 4) return step + step + step + third_;
    return choice == 5 ? whole_ : last_ + 1;
  }

  PYKNOS_INLINE T push(std::uint32_t choice, T value) {
    if (choice == 0) whole_ = value;
    third_ = second_;
    second_ = last_;
    return last_ = value;
  }

 private:
  T last_ = 0, second_ = 0, third_ = 0, whole_ = 0;
};

template <class Scalar>
class SzReader {
 public:
  SzReader() = default;
  PYKNOS_INLINE explicit SzReader(BitReader& bits) : choice_bits_(bit_width(bits.read(8))) {}

  PYKNOS_INLINE Scalar read(BitReader& bits) {
    const T real = read_part(bits, parts_[0]);
    if constexpr (is_complex<Scalar>) {
      return Scalar(real, read_part(bits, parts_[1]));
    } else {
      return real;
    }
  }

 private:
  using T = Real<Scalar>;

  PYKNOS_INLINE T read_part(BitReader& bits, SzHistory<T>& history) const {
    const std::uint32_t choice = bits.read(choice_bits_);
    if (choice != 0) return history.push(choice, history.predict(choice));
    std::uint64_t whole = bits.read(32);
    if (sizeof(T) == 8) whole = whole << 32 | bits.read(32);
    return history.push(0, load_unaligned<T>(&whole));
  }

  int choice_bits_ = 0;
  SzHistory<T> parts_[is_complex<Scalar> ? 2 : 1];
};

}  // namespace pyknos::detail
