/// Streams of bits, the most significant first.
#pragma once

#include <pyknos/core/detail/bytes/byte_writer.hpp>

namespace pyknos::detail {

class BitWriter {
 public:
  explicit BitWriter(ByteWriter& bytes) : bytes_(bytes) {}

  /// The number must fit in `count` bits, of which there are at most 64.
  void put(std::uint64_t number, int count) {
    if (count > 32) put_short(number >> 32, count - 32);
    put_short(number & UINT32_MAX, std::min(count, 32));
  }

  /// Fills the last byte with zeros.
  void finish() { put_short(0, (8 - pending_) % 8); }

 private:
  void put_short(std::uint64_t number, int count) {
    buffer_ = buffer_ << count | number;
    pending_ += count;
    for (std::uint8_t* byte = bytes_.extend<std::uint8_t>(pending_ / 8); pending_ >= 8; ++byte) {
      pending_ -= 8;
      *byte = static_cast<std::uint8_t>(buffer_ >> pending_);
    }
  }

  ByteWriter& bytes_;
  std::uint64_t buffer_ = 0;
  int pending_ = 0;
};

/// A reader stops at the end, so it needs no checked twin. It loads up to eight bytes from there.
class BitReader {
 public:
  BitReader() = default;
  PYKNOS_INLINE BitReader(const std::uint8_t* begin, const std::uint8_t* end)
      : bytes_(begin), end_(8 * (end - begin)) {}

  /// The next 57 bits or more, at the top.
  PYKNOS_INLINE std::uint64_t window() const {
    const std::uint8_t* first = bytes_ + (position_ >> 3);
#ifdef PYKNOS_ON_DEVICE
    std::uint64_t bits = 0;
    for (int i = 0; i < 8; ++i) bits = bits << 8 | first[i];
#else
    const std::uint64_t bits = __builtin_bswap64(load_unaligned<std::uint64_t>(first));
#endif
    return bits << (position_ & 7);
  }

  /// Up to 32 bits.
  PYKNOS_INLINE std::uint32_t peek(int count) const {
    return static_cast<std::uint32_t>(window() >> 32 >> (32 - count));
  }
  PYKNOS_INLINE void skip(int count) { position_ = lesser(position_ + count, end_); }
  PYKNOS_INLINE std::uint32_t read(int count) {
    const std::uint32_t number = peek(count);
    skip(count);
    return number;
  }

 private:
  const std::uint8_t* bytes_ = nullptr;
  std::int64_t position_ = 0;
  std::int64_t end_ = 0;
};

}  // namespace pyknos::detail
