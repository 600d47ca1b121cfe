#include <pyknos/core/detail/lanes/streaming.hpp>

#include <algorithm>
#include <cstdint>
#include <cstring>

#ifdef __SSE2__
#include <emmintrin.h>
#endif

namespace pyknos::detail {

#ifdef __SSE2__
void stream_out(void* to, const void* from, std::size_t bytes) {
  constexpr std::size_t line = 64;
  auto* target = static_cast<char*>(to);
  const auto* source = static_cast<const char*>(from);
  std::size_t done = std::min<std::size_t>(bytes, -reinterpret_cast<std::uintptr_t>(to) % line);
  std::memcpy(target, source, done);
  for (const std::size_t end = bytes - (bytes - done) % line; done < end; done += sizeof(__m128i)) {
    _mm_stream_si128(reinterpret_cast<__m128i*>(target + done),
                     _mm_loadu_si128(reinterpret_cast<const __m128i*>(source + done)));
  }
  std::memcpy(target + done, source + done, bytes - done);
}

void finish_streaming() { _mm_sfence(); }
#else
void stream_out(void* to, const void* from, std::size_t bytes) { std::memcpy(to, from, bytes); }
void finish_streaming() {}
#endif

}  // namespace pyknos::detail
