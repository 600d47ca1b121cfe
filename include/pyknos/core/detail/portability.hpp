/// What the decoders need from the compiler. They do not include Kokkos, so that they can be compiled once for each
/// instruction set without any of its inline functions picking up instructions that the CPU may lack.
#pragma once

#include <cstdint>
#include <cstring>
#include <type_traits>
#include <utility>

// nvcc declares its device functions, such as memcpy and __clzll, by itself. HIP has them in this header.
#ifdef __HIPCC__
#include <hip/hip_runtime.h>
#endif

#if defined(__CUDACC__) || defined(__HIPCC__)
#define PYKNOS_HOST_DEVICE __host__ __device__
#else
#define PYKNOS_HOST_DEVICE
#endif

#if defined(__CUDA_ARCH__) || defined(__HIP_DEVICE_COMPILE__)
#define PYKNOS_ON_DEVICE
#endif

/// PYKNOS_KERNEL marks a function in which all is to be inlined, and PYKNOS_INLINED a lambda that is part of one.
/// Either does it alone. GCC compiles in half the time if it starts from the outside, since it optimises each level in
/// turn.
#if defined(PYKNOS_NO_FORCED_INLINING) && !defined(PYKNOS_ON_DEVICE)
#define PYKNOS_KERNEL
#define PYKNOS_INLINED
#elif defined(__clang__) || defined(__CUDACC__) || defined(__NO_INLINE__)
#define PYKNOS_KERNEL
#define PYKNOS_INLINED __attribute__((always_inline))
#else
#define PYKNOS_KERNEL __attribute__((flatten))
#define PYKNOS_INLINED
#endif

/// Marks a function that is part of an inner loop, on any device.
#define PYKNOS_INLINE PYKNOS_HOST_DEVICE inline PYKNOS_INLINED

/// Marks a function with loops of its own: a CPU gives it its own registers, and a GPU must not pay for a call.
#ifdef PYKNOS_ON_DEVICE
#define PYKNOS_OUTLINE PYKNOS_INLINE
#else
#define PYKNOS_OUTLINE PYKNOS_HOST_DEVICE PYKNOS_KERNEL __attribute__((noinline))
#endif

/// Stands before a loop whose body is too large to repeat. On a GPU the copies would not fit the registers.
#if defined(PYKNOS_ON_DEVICE)
#define PYKNOS_ROLLED _Pragma("unroll 1")
#elif defined(__CUDACC__)
#define PYKNOS_ROLLED
#else
#define PYKNOS_ROLLED _Pragma("GCC unroll 1")
#endif

namespace pyknos::detail {

template <int N>
struct Constant {
  static constexpr int value = N;
  PYKNOS_INLINE constexpr operator int() const { return N; }
};

template <class Count, int Otherwise>
inline constexpr int constant_or = Otherwise;
template <int N, int Otherwise>
inline constexpr int constant_or<Constant<N>, Otherwise> = N;

template <class F, int... I>
PYKNOS_INLINE void unroll(const F& f, std::integer_sequence<int, I...> /*indices*/) {
  (f(I), ...);
}

/// Calls f(0) ... f(count - 1), where count is at most Most. Arrays that f indexes stay in registers if the count is
/// a Constant, and always on a GPU.
template <int Most, class Count, class F>
PYKNOS_INLINE void repeat([[maybe_unused]] Count count, const F& f) {
  if constexpr (std::is_integral_v<Count>) {
#ifdef PYKNOS_ON_DEVICE
#pragma unroll
#endif
    for (int i = 0; i < Most; ++i) {
      if (i < count) f(i);
    }
  } else {
    unroll(f, std::make_integer_sequence<int, Count::value>());
  }
}

/// Asks for the cache line that lies `bytes` after an address, which need not be mapped.
PYKNOS_INLINE void prefetch([[maybe_unused]] const void* address, [[maybe_unused]] int bytes = 0) {
#ifndef PYKNOS_ON_DEVICE
  __builtin_prefetch(static_cast<const char*>(address) + bytes);
#endif
}

/// Asks for array[i], which need not exist.
template <class T>
PYKNOS_INLINE void prefetch_element(const T* array, std::int64_t i) {
  // NOLINTNEXTLINE(performance-no-int-to-ptr): pointer arithmetic must stay within the array.
  prefetch(reinterpret_cast<const void*>(reinterpret_cast<std::uintptr_t>(array) + i * sizeof(T)));
#ifndef PYKNOS_ON_DEVICE
  asm volatile("");  // GCC would drop a loop that does nothing but prefetch.
#endif
}

template <class T>
PYKNOS_INLINE T load_unaligned(const void* address) {
  T value;
  memcpy(&value, address, sizeof(T));
  return value;
}

/// 64 for zero.
PYKNOS_INLINE int leading_zeros(std::uint64_t bits) {
#ifdef PYKNOS_ON_DEVICE
  return __clzll(static_cast<long long>(bits));
#else
  return bits == 0 ? 64 : __builtin_clzll(bits);
#endif
}

/// The bits that a number needs.
PYKNOS_INLINE int bit_width(std::uint64_t number) { return 64 - leading_zeros(number); }

/// std::min, which a GPU may not call.
template <class T>
PYKNOS_INLINE constexpr T lesser(T a, T b) {
  return b < a ? b : a;
}

template <class Integer>
PYKNOS_INLINE constexpr Integer round_up(Integer n, std::int64_t multiple) {
  const auto m = static_cast<Integer>(multiple);
  return (n + m - 1) / m * m;
}

}  // namespace pyknos::detail
