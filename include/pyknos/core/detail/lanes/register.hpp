/// The one register type of all vector kernels. What the compiler's vector types can express is written here once.
/// The rest, such as masks, gathers and shifts, comes from the header of the instruction set.
#pragma once

#include <pyknos/core/detail/lanes/x86.hpp>

namespace pyknos::detail::PYKNOS_SET {

/// The most elements of a type, up to a pack, that one of the machine's registers holds.
template <class T>
inline constexpr int native_size = lesser(pack_size, register_bytes / static_cast<int>(sizeof(T)));

/// `Size` elements of type T, one per lane. Register{} is zero. Of a mask, only the lowest `Size` bits count.
template <class T, int Size, bool IsNative = (Size <= native_size<T>)>
struct Register {
  using Scalar = T;
  static constexpr int size = Size;
  typedef T Raw __attribute__((vector_size(Size * sizeof(T))));  // NOLINT(modernize-use-using): GCC needs this form.
  Raw lanes;

  /// Subtracting zero spreads a value over the lanes, and keeps the sign of -0.0.
  PYKNOS_INLINE static Register all(T value) { return {value - Raw{}}; }

  PYKNOS_INLINE static Register load(const T* from, AllLanes /*mask*/ = {}) { return {load_unaligned<Raw>(from)}; }

  /// The lanes outside the mask are zero, and their memory is not read.
  PYKNOS_INLINE static Register load(const T* from, SomeLanes mask) {
    Register result;
    load_some(result.lanes, from, mask);
    return result;
  }

  /// The same from a narrower type.
  template <class Stored, class Mask>
  PYKNOS_INLINE static Register load_narrow(const Stored* from, Mask mask) {
    return {widened(Register<Stored, Size>::load(from, mask).lanes)};
  }

  /// table[at[first + lane]]
  template <class At>
  PYKNOS_INLINE static Register pick(const T* table, const At& at, int first = 0) {
    Register result;
    gather(result.lanes, table, at, first);
    return result;
  }

  /// pack[first + lane]
  PYKNOS_INLINE static Register pick(FewCoded<T> pack, int first = 0) {
    Register result;
    look_up(result.lanes, pack, first);
    return result;
  }

  PYKNOS_INLINE void store(T* to) const { memcpy(to, &lanes, sizeof(lanes)); }
  PYKNOS_INLINE void operator+=(Register other) { lanes += other.lanes; }

  /// Adds a * b. Factors of half the size add to the lower half.
  template <class Factor>
  PYKNOS_INLINE void multiply_add(Factor a, Factor b) {
    lanes = fused(a.lanes, b.lanes, lanes);
  }

  PYKNOS_INLINE T sum() const { return total(lanes); }

  /// With zeros outside the mask.
  PYKNOS_INLINE Register only(SomeLanes mask) const { return {keep(lanes, mask)}; }
  PYKNOS_INLINE Register only(AllLanes /*mask*/) const { return *this; }

  /// For a loaded value that several instructions will use.
  PYKNOS_INLINE Register kept() const { return {pinned(lanes)}; }

  /// The lanes moved up by one, with the last of `previous` in front.
  PYKNOS_INLINE Register after(Register previous) const { return {window<Size - 1>(previous.lanes, lanes)}; }

  /// The lanes moved down by one, with the first of `next` behind.
  PYKNOS_INLINE Register before(Register next) const { return {window<1>(lanes, next.lanes)}; }
};

/// More elements than the machine's registers hold are two halves.
template <class T, int Size>
struct Register<T, Size, false> {
  using Scalar = T;
  static constexpr int size = Size;
  using Half = Register<T, Size / 2>;
  Half low, high;

  PYKNOS_INLINE static Register all(T value) { return {Half::all(value), Half::all(value)}; }

  template <class Mask = AllLanes>
  PYKNOS_INLINE static Register load(const T* from, Mask mask = {}) {
    return {Half::load(from, mask), Half::load(from + Half::size, upper(mask))};
  }

  template <class Stored, class Mask>
  PYKNOS_INLINE static Register load_narrow(const Stored* from, Mask mask) {
    return {Half::load_narrow(from, mask), Half::load_narrow(from + Half::size, upper(mask))};
  }

  template <class At>
  PYKNOS_INLINE static Register pick(const T* table, const At& at, int first = 0) {
    return {Half::pick(table, at, first), Half::pick(table, at, first + Half::size)};
  }

  PYKNOS_INLINE static Register pick(FewCoded<T> pack, int first = 0) {
    return {Half::pick(pack, first), Half::pick(pack, first + Half::size)};
  }

  PYKNOS_INLINE void store(T* to) const {
    low.store(to);
    high.store(to + Half::size);
  }

  PYKNOS_INLINE void operator+=(Register other) {
    low += other.low;
    high += other.high;
  }

  PYKNOS_INLINE void multiply_add(Register a, Register b) {
    low.multiply_add(a.low, b.low);
    high.multiply_add(a.high, b.high);
  }
  PYKNOS_INLINE void multiply_add(Half a, Half b) { low.multiply_add(a, b); }

  PYKNOS_INLINE T sum() const {
    Half both = low;
    both += high;
    return both.sum();
  }

  template <class Mask>
  PYKNOS_INLINE Register only(Mask mask) const {
    return {low.only(mask), high.only(upper(mask))};
  }

 private:
  PYKNOS_INLINE static SomeLanes upper(SomeLanes mask) { return {mask.bits >> Half::size}; }
  PYKNOS_INLINE static AllLanes upper(AllLanes mask) { return mask; }
};

}  // namespace pyknos::detail::PYKNOS_SET
