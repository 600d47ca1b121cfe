/// The one register type of all vector kernels. What the compiler's vector types can express is written here once.
/// The rest, such as masks, gathers and shifts, comes from the header of the instruction set.
#pragma once

#ifdef __aarch64__
#include <pyknos/core/detail/lanes/neon_complex.hpp>
#else
#include <pyknos/core/detail/lanes/x86_complex.hpp>
#endif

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

  /// Loads from a narrower type.
  template <class Stored, class Mask>
  PYKNOS_INLINE static Register load_narrow(const Stored* from, Mask mask) {
    return {widened(Register<Stored, Size>::load(from, mask).lanes)};
  }

  /// Loads from IEEE binary16 numbers.
  PYKNOS_INLINE static Register load_halves(const std::uint16_t* halves) {
    Register<float, Size> floats;
    convert_halves(floats.lanes, halves);
    return from(floats);
  }

  /// A register of the same or a narrower type as one of this type.
  PYKNOS_INLINE static Register from(Register same) { return same; }
  template <class Stored>
  PYKNOS_INLINE static Register from(Register<Stored, Size> narrow) {
    return {widened(narrow.lanes)};
  }

  /// table[at[first + lane]]
  template <class At>
  PYKNOS_INLINE static Register pick(const T* table, const At& at, int first = 0) {
    Register result;
    gather(result.lanes, table, at, first);
    return result;
  }

  /// table[at[first + lane]] and table[at[first + lane] + 1]
  template <class At>
  PYKNOS_INLINE static void pick_two(const T* table, const At& at, Register& firsts, Register& seconds, int first = 0) {
    gather_two(firsts.lanes, seconds.lanes, table, at, first);
  }

  /// pack[first + lane]
  PYKNOS_INLINE static Register pick(FewCoded<T> pack, int first = 0) {
    Register result;
    look_up(result.lanes, pack, first);
    return result;
  }

  PYKNOS_INLINE void store(T* to) const { store_all(lanes, to); }
  PYKNOS_INLINE void operator+=(Register other) { lanes += other.lanes; }

  /// Adds a * b. Factors of half the size add to the lower half.
  template <class Factor>
  PYKNOS_INLINE void multiply_add(Factor a, Factor b) {
    lanes = fused(a.lanes, b.lanes, lanes);
  }

  /// Sets table[at[first + lane]] to each lane.
  template <class At>
  PYKNOS_INLINE void store_each_to(T* table, const At& at, int first = 0) const {
    repeat<Size>(Constant<Size>(), [&](int lane) PYKNOS_INLINED { table[at[first + lane]] = lanes[lane]; });
  }

  /// Adds each lane to table[at[first + lane]], one after another, so that several may go to one place.
  template <class At>
  PYKNOS_INLINE void add_each_to(T* table, const At& at, int first = 0) const {
    repeat<Size>(Constant<Size>(), [&](int lane) PYKNOS_INLINED { table[at[first + lane]] += lanes[lane]; });
  }

  /// The numbers that some deltas lead to (see nearby.hpp), none of which may be an escape.
  PYKNOS_INLINE Register nudged(const std::int8_t* deltas) const { return {add_deltas(lanes, deltas)}; }
  PYKNOS_INLINE static bool has_escape(const std::int8_t* deltas) { return any_escape<Size>(deltas); }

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

/// Complex numbers, in a register of twice as many real ones.
template <class T, int Size>
struct Register<Complex<T>, Size, true> {
  using Scalar = Complex<T>;
  static constexpr int size = Size;
  using Parts = Register<T, 2 * Size>;
  Parts parts;

  PYKNOS_INLINE static Register all(Scalar value) { return pick(&value, Uniform<int>{0}); }

  template <class Mask = AllLanes>
  PYKNOS_INLINE static Register load(const Scalar* from, Mask mask = {}) {
    return {Parts::load(&from->re, for_parts(mask))};
  }

  template <class Stored, class Mask>
  PYKNOS_INLINE static Register load_narrow(const Stored* from, Mask mask) {
    return {Parts::load_narrow(&from->re, for_parts(mask))};
  }

  PYKNOS_INLINE static Register load_halves(const std::uint16_t* halves) { return {Parts::load_halves(halves)}; }

  PYKNOS_INLINE static Register from(Register same) { return same; }

  template <class At>
  PYKNOS_INLINE static Register pick(const Scalar* table, const At& at, int first = 0) {
    Register result;
    gather(result.parts.lanes, table, at, first);
    return result;
  }

  PYKNOS_INLINE void store(Scalar* to) const { parts.store(&to->re); }
  PYKNOS_INLINE void operator+=(Register other) { parts += other.parts; }

  PYKNOS_INLINE void multiply_add(Register a, Register b) {
    parts.lanes = fused_complex(a.parts.lanes, b.parts.lanes, parts.lanes);
  }

  template <class At>
  PYKNOS_INLINE void store_each_to(Scalar* table, const At& at, int first = 0) const {
    scatter(parts.lanes, table, at, first);
  }

  template <class At>
  PYKNOS_INLINE void add_each_to(Scalar* table, const At& at, int first = 0) const {
    repeat<Size>(Constant<Size>(), [&](int i) PYKNOS_INLINED { table[at[first + i]] += number(i); });
  }

  PYKNOS_INLINE Register nudged(const std::int8_t* deltas) const { return {{add_rotated_deltas(parts.lanes, deltas)}}; }
  PYKNOS_INLINE static bool has_escape(const std::int8_t* deltas) { return Parts::has_escape(deltas); }

  PYKNOS_INLINE Scalar sum() const {
    Scalar all(0);
    repeat<Size>(Constant<Size>(), [&](int i) PYKNOS_INLINED { all += number(i); });
    return all;
  }

  template <class Mask>
  PYKNOS_INLINE Register only(Mask mask) const {
    return {parts.only(for_parts(mask))};
  }

 private:
  PYKNOS_INLINE Scalar number(int i) const { return {parts.lanes[2 * i], parts.lanes[2 * i + 1]}; }

  PYKNOS_INLINE static AllLanes for_parts(AllLanes mask) { return mask; }

  /// Each bit twice.
  PYKNOS_INLINE static SomeLanes for_parts(SomeLanes mask) {
    unsigned bits = 0;
    repeat<Size>(Constant<Size>(), [&](int i) PYKNOS_INLINED { bits |= (mask.bits & 1U << i) << i; });
    return {3 * bits};
  }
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

  PYKNOS_INLINE static Register load_halves(const std::uint16_t* halves) {
    return {Half::load_halves(halves), Half::load_halves(halves + Half::size * parts_of<T>)};
  }

  PYKNOS_INLINE static Register from(Register same) { return same; }
  template <class Stored>
  PYKNOS_INLINE static Register from(Register<Stored, Size> narrow) {
    Stored lanes[Size];
    narrow.store(lanes);
    return load_narrow(lanes, AllLanes());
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

  template <class At>
  PYKNOS_INLINE static void pick_two(const T* table, const At& at, Register& firsts, Register& seconds, int first = 0) {
    Half::pick_two(table, at, firsts.low, seconds.low, first);
    Half::pick_two(table, at, firsts.high, seconds.high, first + Half::size);
  }

  template <class At>
  PYKNOS_INLINE void store_each_to(T* table, const At& at, int first = 0) const {
    low.store_each_to(table, at, first);
    high.store_each_to(table, at, first + Half::size);
  }

  template <class At>
  PYKNOS_INLINE void add_each_to(T* table, const At& at, int first = 0) const {
    low.add_each_to(table, at, first);
    high.add_each_to(table, at, first + Half::size);
  }

  PYKNOS_INLINE Register nudged(const std::int8_t* deltas) const {
    return {low.nudged(deltas), high.nudged(deltas + Half::size * parts_of<T>)};
  }
  PYKNOS_INLINE static bool has_escape(const std::int8_t* deltas) { return any_escape<Size * parts_of<T>>(deltas); }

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
