/// Lanes in vector registers. portable.hpp describes what they offer.
#pragma once

#include <pyknos/core/detail/lanes/register.hpp>
#include <pyknos/core/detail/vectors.hpp>

namespace pyknos::detail::PYKNOS_SET {

/// Eight table positions in general registers. Narrow ones are loaded together and shifted apart, which leaves the
/// load ports to the table.
template <class Code>
struct Positions {
  static constexpr int per_word = sizeof(Code) == 1 ? 4 : 8 / static_cast<int>(sizeof(Code));
  const Code* codes;

  PYKNOS_INLINE std::uint64_t operator[](int lane) const {
    std::uint64_t word = 0;
    memcpy(&word, codes + lane / per_word * per_word, per_word * sizeof(Code));
    return static_cast<Code>(word >> (lane % per_word * 8 * sizeof(Code)));
  }
};

/// x must have stride 1. The matrix's values are Sums, or floats if those are doubles.
template <class SumType, class Value = SumType>
struct VectorLanes {
  using Sum = SumType;
  template <class T, int Size>
  using Of = Register<T, Size>;
  using Pack = Register<Sum, pack_size>;
  using Native = Register<Sum, native_size<Sum>>;  ///< For kernels that shift elements between lanes.
  using Words = PYKNOS_SET::Words;
  using Tag = VectorLanes;
  /// The rarer types would gain too little from that to pay for their compile time.
  static constexpr bool specialised = std::is_same_v<Value, Real<Sum>>;

  /// table[offsets[lane]]
  template <class Offset>
  PYKNOS_INLINE static Pack pick(const Sum* table, const Offset* offsets) {
    return Pack::pick(table, Positions<Offset>{offsets});
  }

  /// Both factors are zero outside the mask, so that no NaN or infinity there can reach a sum or raise a flag.
  template <class Values, class Columns, class Mask>
  PYKNOS_INLINE static void multiply_add(Pack& sum, Values values, Vector<const Sum> x, Columns columns, Mask mask) {
    // Where values stream from memory, so does the leading edge of x.
    if constexpr (std::is_same_v<Columns, Consecutive> && std::is_same_v<Values, Plain<Sum>>)
      prefetch(x.data + columns.first, 512);
    if constexpr (specialised) {
      sum.multiply_add(load(values, mask), elements<Pack>(x.data, columns, mask));
    } else {
      Pack factors;
      resolve(values, [&](const auto& resolved) PYKNOS_INLINED { factors = load(resolved, mask); });
      sum.multiply_add(factors, elements<Pack>(x.data, columns, mask));
    }
  }

  /// The surplus lanes of a half pack hold the products of neighbouring values, which add_to leaves out.
  template <class Columns, int Count>
  PYKNOS_INLINE static void multiply_add(Pack& sum, Plain<Sum> values, Vector<const Sum> x, Columns columns,
                                         LeadingLanes<Count> /*mask*/) {
    using Half = Register<Sum, pack_size / 2>;
    if constexpr (std::is_same_v<Columns, Consecutive>) {
      sum.multiply_add(Half::load(values.values), elements<Half>(x.data, columns, SomeLanes::first(Count)));
    } else {
      sum.multiply_add(Half::load(values.values), elements<Half>(x.data, columns, AllLanes()));
    }
  }

  template <class Rows, int Count>
  PYKNOS_INLINE static void add_to(Sum* sums, LeadingRows<Rows, Constant<Count>> leading, Pack sum) {
    Sum lane[pack_size];
    sum.store(lane);
    if constexpr (is_one_row<Rows>) {
      repeat<Count - 1>(Constant<Count - 1>(), [&](int i) PYKNOS_INLINED { lane[0] += lane[i + 1]; });
      sums[leading.rows[0]] += lane[0];
    } else {
      repeat<Count>(leading.count, [&](int i) PYKNOS_INLINED { sums[leading.rows[i]] += lane[i]; });
    }
  }

  PYKNOS_INLINE static void add_to(Sum* sums, Consecutive rows, Pack sum) {
    sum += Pack::load(sums + rows.first);
    sum.store(sums + rows.first);
  }

  PYKNOS_INLINE static void add_to(Sum* sums, Uniform<int> row, Pack sum) { sums[row.value] += sum.sum(); }

  PYKNOS_INLINE static void add_to(Sum* sums, Grouped rows, Pack sum) {
    if (rows.shift == 0) return add_to(sums, Consecutive{rows.first}, sum);
    add_to<Grouped>(sums, rows, sum);
  }

  template <class Rows>
  PYKNOS_INLINE static void add_to(Sum* sums, Rows rows, Pack sum) {
    if (rows[0] == rows[pack_size - 1]) return add_to(sums, Uniform<int>{static_cast<int>(rows[0])}, sum);
    Sum lane[pack_size];
    sum.store(lane);
    repeat<pack_size>(Constant<pack_size>(), [&](int i) PYKNOS_INLINED { sums[rows[i]] += lane[i]; });
  }

 private:
  // x at some columns.
  template <class Result, class Mask>
  PYKNOS_INLINE static Result elements(const Sum* x, Consecutive columns, Mask mask) {
    return Result::load(x + columns.first, mask);
  }
  template <class Result, class Offset, class Mask>
  PYKNOS_INLINE static Result elements(const Sum* x, Offsets<Offset> columns, Mask mask) {
    return Result::pick(x + columns.base, Positions<Offset>{columns.offsets}).only(mask);
  }
  template <class Result, class Mask>
  PYKNOS_INLINE static Result elements(const Sum* x, Uniform<std::int64_t> column, Mask mask) {
    return Result::all(x[column.value]).only(mask);
  }
  template <class Result, class Columns, class Mask>
  PYKNOS_INLINE static Result elements(const Sum* x, const Columns& columns, Mask mask) {
    return Result::pick(x, columns).only(mask);
  }

  // Values in each of their forms.
  template <class Stored, class Mask>
  PYKNOS_INLINE static Pack load(Plain<Value, Stored> values, Mask mask) {
    if constexpr (std::is_same_v<Stored, Sum>) {
      return Pack::load(values.values, mask);
    } else {
      return Pack::load_narrow(values.values, mask);
    }
  }
  template <class Mask>
  PYKNOS_INLINE static Pack load(Uniform<Value> values, Mask mask) {
    return Pack::all(values.value).only(mask);
  }
  template <class Values, class Mask>
  PYKNOS_INLINE static Pack load(FirstOf<Values> values, Mask mask) {
    return Pack::all(values[0]).only(mask);
  }
  template <class Code, class Mask>
  PYKNOS_INLINE static Pack load(Coded<Value, Code> values, Mask mask) {
    if constexpr (std::is_same_v<Value, Sum>) {
      return Pack::pick(values.table, Positions<Code>{values.codes}).only(mask);
    } else {
      Value lanes[pack_size];
      Register<Value, pack_size>::pick(values.table, Positions<Code>{values.codes}).store(lanes);
      return Pack::load_narrow(lanes, AllLanes()).only(mask);
    }
  }
  template <class Mask>
  PYKNOS_INLINE static Pack load(FewCoded<Value> values, Mask mask) {
    return Pack::pick(values).only(mask);
  }
};

}  // namespace pyknos::detail::PYKNOS_SET
