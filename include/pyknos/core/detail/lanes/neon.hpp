/// The NEON instructions behind a Register (see register.hpp), each overloaded for the registers that need it. They are
/// those of ARMv8.0, which every aarch64 CPU has. Only a source for a little-endian one may include this.
///
/// A register has 16 bytes, so a pack of doubles takes four. Compiler vectors of 32 bytes would mirror AVX2 more
/// closely, but GCC keeps those in memory.
#pragma once

#include <pyknos/core/detail/bytes/nearby.hpp>
#include <pyknos/core/detail/lanes/words.hpp>

#include <arm_neon.h>

/// The namespace of all that is compiled for this source's instruction set.
#define PYKNOS_SET neon

namespace pyknos::detail::neon {

inline constexpr int register_bytes = 16;

// The types of a Register's lanes. They convert to those of arm_neon.h, but GCC binds no reference of one to the other.
using TwoDoubles = double __attribute__((vector_size(16)));
using FourFloats = float __attribute__((vector_size(16)));
using TwoFloats = float __attribute__((vector_size(8)));  ///< Only on their way to becoming doubles.

/// No NEON arithmetic takes an operand from memory, so a loaded value stays in its register anyway.
template <class Raw>
PYKNOS_INLINE Raw pinned(Raw value) {
  return value;
}

// With memcpy, GCC would take the lanes through two general registers.
PYKNOS_INLINE void store_all(TwoDoubles lanes, double* to) { vst1q_f64(to, lanes); }
PYKNOS_INLINE void store_all(FourFloats lanes, float* to) { vst1q_f32(to, lanes); }

// a * b + c, rounded once.
PYKNOS_INLINE TwoDoubles fused(TwoDoubles a, TwoDoubles b, TwoDoubles c) { return vfmaq_f64(c, a, b); }
PYKNOS_INLINE FourFloats fused(FourFloats a, FourFloats b, FourFloats c) { return vfmaq_f32(c, a, b); }

// The sum of all lanes. Each step adds the upper half to the lower one.
PYKNOS_INLINE double total(TwoDoubles lanes) { return vpaddd_f64(lanes); }
PYKNOS_INLINE float total(FourFloats lanes) { return vpadds_f32(vadd_f32(vget_low_f32(lanes), vget_high_f32(lanes))); }

// Clears the lanes outside a mask.
PYKNOS_INLINE TwoDoubles keep(TwoDoubles a, SomeLanes mask) {
  const uint32x4_t lanes = vtstq_u32(vdupq_n_u32(mask.bits), uint32x4_t{1, 1, 2, 2});
  return vreinterpretq_f64_u32(vandq_u32(vreinterpretq_u32_f64(a), lanes));
}
PYKNOS_INLINE FourFloats keep(FourFloats a, SomeLanes mask) {
  const uint32x4_t lanes = vtstq_u32(vdupq_n_u32(mask.bits), uint32x4_t{1, 2, 4, 8});
  return vreinterpretq_f32_u32(vandq_u32(vreinterpretq_u32_f32(a), lanes));
}

/// The lanes outside the mask are zero, and their memory is not read. NEON has no masked load, so each lane has a test
/// and a load of its own.
template <class Raw, class T>
PYKNOS_INLINE void load_some(Raw& to, const T* from, SomeLanes mask) {
  constexpr int size = sizeof(Raw) / sizeof(T);
  Raw lanes{};
  repeat<size>(Constant<size>(), [&](int lane) PYKNOS_INLINED {
    if (mask.has(lane)) lanes[lane] = from[lane];
  });
  to = lanes;
}

/// Floats as doubles.
PYKNOS_INLINE TwoDoubles widened(TwoFloats floats) { return vcvt_f64_f32(floats); }

/// `Count` bytes in the lowest lanes of a register. No more are read, and the other lanes may repeat them.
template <int Count>
PYKNOS_INLINE uint8x8_t load_bytes(const void* bytes) {
  static_assert(Count == 2 || Count == 4 || Count == 8);
  if constexpr (Count == 2) return vreinterpret_u8_u16(vdup_n_u16(load_unaligned<std::uint16_t>(bytes)));
  if constexpr (Count == 4) return vreinterpret_u8_u32(vdup_n_u32(load_unaligned<std::uint32_t>(bytes)));
  return load_unaligned<uint8x8_t>(bytes);
}

// IEEE binary16 numbers as floats.
PYKNOS_INLINE void convert_halves(TwoFloats& to, const std::uint16_t* halves) {
  to = vget_low_f32(vcvt_f32_f16(vreinterpret_f16_u8(load_bytes<4>(halves))));
}
PYKNOS_INLINE void convert_halves(FourFloats& to, const std::uint16_t* halves) {
  to = vcvt_f32_f16(vreinterpret_f16_u8(load_bytes<8>(halves)));
}

// table[at[first + lane]]
template <class At>
PYKNOS_INLINE void gather(TwoDoubles& to, const double* table, const At& at, int first) {
  to = TwoDoubles{table[at[first]], table[at[first + 1]]};
}
template <class At>
PYKNOS_INLINE void gather(FourFloats& to, const float* table, const At& at, int first) {
  to = FourFloats{table[at[first]], table[at[first + 1]], table[at[first + 2]], table[at[first + 3]]};
}

// Gathers two registers, where the second's elements follow the first's in the table. One load gets both.
template <class At>
PYKNOS_INLINE void gather_two(TwoDoubles& firsts, TwoDoubles& seconds, const double* table, const At& at, int first) {
  const float64x2_t even = vld1q_f64(table + at[first]);
  const float64x2_t odd = vld1q_f64(table + at[first + 1]);
  firsts = vuzp1q_f64(even, odd);
  seconds = vuzp2q_f64(even, odd);
}
template <class At>
PYKNOS_INLINE void gather_two(FourFloats& firsts, FourFloats& seconds, const float* table, const At& at, int first) {
  const float32x4_t low = vcombine_f32(vld1_f32(table + at[first]), vld1_f32(table + at[first + 1]));
  const float32x4_t high = vcombine_f32(vld1_f32(table + at[first + 2]), vld1_f32(table + at[first + 3]));
  firsts = vuzp1q_f32(low, high);
  seconds = vuzp2q_f32(low, high);
}

/// For each byte of a register of the values from lane `first` on, its place in their table. NEON looks up only bytes,
/// so code c of a float becomes the places 4 c to 4 c + 3.
template <class T>
PYKNOS_INLINE uint8x16_t places_of_bytes(FewCoded<T> pack, int first) {
  constexpr std::uint8_t size = sizeof(T);
  const uint8x16_t bytes{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
  const uint8x16_t starts = vcombine_u8(load_bytes<pack_size>(pack.codes) * size, uint8x8_t{});
  return vqtbl1q_u8(starts, bytes / size + static_cast<std::uint8_t>(first)) + bytes % size;
}

// pack[first + lane], from a table of four values in registers.
PYKNOS_INLINE void look_up(FourFloats& to, FewCoded<float> pack, int first) {
  to = vreinterpretq_f32_u8(vqtbl1q_u8(load_unaligned<uint8x16_t>(pack.table), places_of_bytes(pack, first)));
}
/// The table's halves are looked up in turn. One instruction could take both, but GCC 12 passes them through the stack.
PYKNOS_INLINE void look_up(TwoDoubles& to, FewCoded<double> pack, int first) {
  const uint8x16_t places = places_of_bytes(pack, first);
  const uint8x16_t lower = vqtbl1q_u8(load_unaligned<uint8x16_t>(pack.table), places);
  to = vreinterpretq_f64_u8(vqtbx1q_u8(lower, load_unaligned<uint8x16_t>(pack.table + 2), places - register_bytes));
}

// The lanes of `low` and then `high`, from lane First on.
template <int First>
PYKNOS_INLINE TwoDoubles window(TwoDoubles low, TwoDoubles high) {
  return vextq_f64(low, high, First);
}
template <int First>
PYKNOS_INLINE FourFloats window(FourFloats low, FourFloats high) {
  return vextq_f32(low, high, First);
}

/// Whether any of `Count` deltas (see nearby.hpp) is an escape.
template <int Count>
PYKNOS_INLINE bool any_escape(const std::int8_t* deltas) {
  const uint8x8_t escapes = vceq_s8(vreinterpret_s8_u8(load_bytes<Count>(deltas)), vdup_n_s8(escape));
  return vget_lane_u64(vreinterpret_u64_u8(escapes), 0) != 0;
}

/// `Count` deltas, two or four, in the lowest lanes of 32 bits.
template <int Count>
PYKNOS_INLINE int32x4_t load_deltas(const std::int8_t* deltas) {
  return vmovl_s16(vget_low_s16(vmovl_s8(vreinterpret_s8_u8(load_bytes<Count>(deltas)))));
}

// The real numbers that some deltas lead to.
PYKNOS_INLINE TwoDoubles add_deltas(TwoDoubles values, const std::int8_t* deltas) {
  const uint64x2_t distances = vreinterpretq_u64_s64(vmovl_s32(vget_low_s32(load_deltas<2>(deltas))));
  return vreinterpretq_f64_u64(vaddq_u64(vreinterpretq_u64_f64(values), distances));
}
PYKNOS_INLINE FourFloats add_deltas(FourFloats values, const std::int8_t* deltas) {
  const uint32x4_t distances = vreinterpretq_u32_s32(load_deltas<4>(deltas));
  return vreinterpretq_f32_u32(vaddq_u32(vreinterpretq_u32_f32(values), distances));
}

/// PortableWords in two registers.
class Words {
 public:
  PYKNOS_INLINE explicit Words(std::uint32_t start = 0) : low_(vdupq_n_u32(start)), high_(low_) {}

  PYKNOS_INLINE SomeLanes add(const BitFields& fields) {
    const uint32x4_t low = four_of(fields), high = four_of(fields + 4);
    low_ = vaddq_u32(low_, low);
    high_ = vaddq_u32(high_, high);
    const uint32x4_t low_bits = vandq_u32(vtstq_u32(low, low), uint32x4_t{1, 2, 4, 8});
    const uint32x4_t high_bits = vandq_u32(vtstq_u32(high, high), uint32x4_t{16, 32, 64, 128});
    return {vaddvq_u32(vorrq_u32(low_bits, high_bits))};
  }

  /// Whether the indices are first(), first() + 1, ...
  PYKNOS_INLINE bool are_consecutive() const {
    const uint32x4_t start = vdupq_laneq_u32(low_, 0);
    const uint32x4_t low = vceqq_u32(vsubq_u32(low_, start), uint32x4_t{0, 1, 2, 3});
    const uint32x4_t high = vceqq_u32(vsubq_u32(high_, start), uint32x4_t{4, 5, 6, 7});
    return vminvq_u32(vandq_u32(low, high)) != 0;
  }
  PYKNOS_INLINE std::int64_t first() const { return vgetq_lane_u32(low_, 0) - 1U; }

  PYKNOS_INLINE Offsets<std::uint32_t> indices(std::uint32_t* room) const {
    vst1q_u32(room, vmaxq_u32(low_, vdupq_n_u32(1)));
    vst1q_u32(room + 4, vmaxq_u32(high_, vdupq_n_u32(1)));
    return {-1, room};
  }

 private:
  /// The fields of the first four lanes. A negative count shifts to the right, and a count of 32 gives zero.
  PYKNOS_INLINE static uint32x4_t four_of(const BitFields& fields) {
    const uint32x4_t low = vshlq_u32(load(fields.low, fields.stride), vdupq_n_s32(-fields.shift));
    const uint32x4_t high = vshlq_u32(load(fields.high, fields.stride), vdupq_n_s32(32 - fields.shift));
    return vandq_u32(vorrq_u32(low, high), vdupq_n_u32(fields.mask));
  }

  PYKNOS_INLINE static uint32x4_t load(const std::uint32_t* words, int stride) {
    return stride == 1 ? vld1q_u32(words) : vuzp1q_u32(vld1q_u32(words), vld1q_u32(words + 4));
  }

  uint32x4_t low_, high_;
};

}  // namespace pyknos::detail::neon
