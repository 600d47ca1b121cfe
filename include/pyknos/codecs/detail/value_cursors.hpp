/// Cursors over the values of a row format, for every ValueCoding. One-bit values are a bit each, which picks one of a
/// table of two. Half values are the exponent of each row's scale and then its halves, all in 16 bits. The others have
/// files of their own.
#pragma once

#include <pyknos/codecs/detail/half.hpp>
#include <pyknos/codecs/detail/sz.hpp>
#include <pyknos/codecs/detail/value_array.hpp>
#include <pyknos/codecs/detail/zfp.hpp>

namespace pyknos::detail {

/// Sets `kind` to the form of the arrays, if the coding has any.
CodecEncoder encode_row_values(const CrsInput& input, ValueCoding coding, const LossOptions& loss, ValueKind& kind);

template <class Values>
struct ArrayCursor {
  Values values;

  PYKNOS_INLINE void begin_row() {}
  PYKNOS_INLINE Values take(int count) {
    const Values pack = values;
    pack.prefetch();
    values = values + count;
    return pack;
  }
};

/// For the codings that can only be read in order. The tag keeps each instruction set's copy of `take` apart.
template <class Scalar, class Tag>
class SequentialCursor {
 public:
  SequentialCursor() = default;
  PYKNOS_INLINE explicit SequentialCursor(const CodecBytes& bytes) : bits_(bytes.begin, bytes.end) {
    if (bytes.value_coding == ValueCoding::half) exponent_ = 0;
    if (bytes.value_coding == ValueCoding::one_bit) two_values_ = reinterpret_cast<const Scalar*>(bytes.table);
    if (bytes.value_coding == ValueCoding::sz) sz_ = SzReader<Scalar>(bits_);
  }

  PYKNOS_INLINE void begin_row() {
    if (exponent_ != not_halves) exponent_ = static_cast<std::int16_t>(bits_.read(16));
  }
  PYKNOS_OUTLINE Plain<Scalar> take(int count) {
    BitReader bits = bits_;
    PYKNOS_ROLLED
    for (int i = 0; i < count; ++i) pack_[i] = read(bits);
    bits_ = bits;
    return {pack_};
  }

 private:
  static constexpr int not_halves = INT32_MIN;

  PYKNOS_INLINE Scalar read(BitReader& bits) {
    if (exponent_ == not_halves) return two_values_ != nullptr ? two_values_[bits.read(1)] : sz_.read(bits);
    std::uint16_t halves[parts_of<Scalar>];
    for (std::uint16_t& half : halves) half = static_cast<std::uint16_t>(bits.read(16));
    return from_halves<Scalar>(halves, power_of_two<Real<Scalar>>(exponent_));
  }

  BitReader bits_;
  int exponent_ = not_halves;  ///< Of the row's scale. A GPU has no register to spare for more.
  const Scalar* two_values_ = nullptr;
  SzReader<Scalar> sz_;
  Scalar pack_[pack_size];
};

/// The cursor of any coding, chosen at run time.
template <class Scalar, class Tag>
class AnyValueCursor {
 public:
  using Array = AnyValues<Scalar, MatrixKinds>;

  PYKNOS_INLINE explicit AnyValueCursor(const CodecBytes& bytes)
      : array_{{bytes.value_kind, reinterpret_cast<const Scalar*>(bytes.table), bytes.begin}},
        table_size_(bytes.table_bytes / static_cast<std::int64_t>(sizeof(Scalar))),
        in_order_(bytes.value_coding >= ValueCoding::one_bit && bytes.value_coding != ValueCoding::zfp) {
    if (in_order_) sequential_ = SequentialCursor<Scalar, Tag>(bytes);
#ifndef PYKNOS_ON_DEVICE
    if (bytes.value_coding == ValueCoding::zfp) {
      array_.values.stream = zfp_decode(scalar_kind<Scalar>, bytes.begin, bytes.end, bytes.entries);
    }
#endif
  }

  PYKNOS_INLINE void begin_row() { sequential_.begin_row(); }
  PYKNOS_INLINE Array take(int count) {
    if (!in_order_) return array_.take(count);
    return {ValueKind::plain, nullptr, reinterpret_cast<const std::uint8_t*>(sequential_.take(count).values)};
  }

  /// Calls f with the cursor for just this coding.
  template <class F>
  friend PYKNOS_INLINE void resolve(const AnyValueCursor& any, const F& f) {
    if (any.in_order_) return f(any.sequential_);
    with_values<true>(any.array_.values, any.table_size_,
                      [&](auto values) PYKNOS_INLINED { f(ArrayCursor<decltype(values)>{values}); });
  }

 private:
  ArrayCursor<Array> array_;
  std::int64_t table_size_;
  bool in_order_;
  SequentialCursor<Scalar, Tag> sequential_{};
};

}  // namespace pyknos::detail
