/// Reading the bytes of a chunk. A matrix that comes from a file is decoded once through checked streams, and can then
/// be trusted with unchecked ones.
#pragma once

#include <pyknos/core/detail/portability.hpp>

namespace pyknos::detail {

/// The bytes after the end of any stream that may be read, though not used. Decoders load whole words and packs.
inline constexpr int stream_slack = 64;

/// Throws the Error for a matrix whose bytes make no sense.
[[noreturn]] void fail_as_damaged(const char* cause);

inline void expect(bool holds, const char* otherwise) {
  if (!holds) fail_as_damaged(otherwise);
}

template <bool Checked>
struct StreamEnd {
  PYKNOS_INLINE explicit StreamEnd(const std::uint8_t* /*end*/) {}
};
template <>
struct StreamEnd<true> {
  const std::uint8_t* end;
};

template <bool Checked>
class ChunkStream : StreamEnd<Checked> {
 public:
  PYKNOS_INLINE ChunkStream(const std::uint8_t* begin, const std::uint8_t* stop)
      : StreamEnd<Checked>{stop}, at_(begin) {}

  /// States what the decoder relies on.
  PYKNOS_INLINE static void expect([[maybe_unused]] bool holds, [[maybe_unused]] const char* otherwise) {
    if constexpr (Checked) {
      if (!holds) fail_as_damaged(otherwise);
    }
  }

  PYKNOS_INLINE const std::uint8_t* peek() const { return at_; }

  /// Moves past `count` objects, and returns the first.
  template <class T>
  PYKNOS_INLINE const T* take(std::int64_t count = 1) {
    if constexpr (Checked) {
      expect(count >= 0 && count <= (this->end - at_) / static_cast<std::int64_t>(sizeof(T)), "a stream ends early");
      expect(reinterpret_cast<std::uintptr_t>(at_) % alignof(T) == 0, "a field is not aligned");
    }
    const T* objects = reinterpret_cast<const T*>(at_);
    at_ += count * static_cast<std::int64_t>(sizeof(T));
    return objects;
  }

  /// To a power of two.
  PYKNOS_INLINE void align(std::uintptr_t alignment) {
    take<std::uint8_t>(static_cast<std::int64_t>(-reinterpret_cast<std::uintptr_t>(at_) & (alignment - 1)));
  }

 private:
  const std::uint8_t* at_;
};

}  // namespace pyknos::detail
