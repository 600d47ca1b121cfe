/// Values that can be read at any position: as they are, narrowed, or as codes into a table of the distinct ones.
///
///   values := scalar[n] | narrow[n] | code[n] zero[7]
///
/// Codes have 1, 2 or 4 bytes. With a table for the whole matrix this is CSR-VI (Kourtis, Goumas and Koziris,
/// Computing Frontiers 2008).
#pragma once

#include <pyknos/codecs/detail/codec.hpp>
#include <pyknos/core/detail/packs/packs.hpp>

namespace pyknos::detail {

template <ValueKind... Kinds>
struct KindSet {
  template <ValueKind Kind>
  static constexpr bool has = ((Kind == Kinds) || ...);
};

/// The forms that the array of a whole matrix may have, besides plain values and codes of 8 or 16 bits.
using MatrixKinds = KindSet<ValueKind::narrow, ValueKind::codes32>;

/// An array in whichever of some forms it has. Vector kernels resolve the form once a chunk, and all others once a
/// pack, which keeps their code small.
template <class Scalar, class Kinds>
struct AnyValues {
  ValueKind kind;
  const Scalar* table;
  const std::uint8_t* stream;
  std::int64_t position = 0;

  template <class F>
  friend PYKNOS_INLINE void resolve(const AnyValues& any, const F& f) {
    if constexpr (Kinds::template has<ValueKind::uniform>) {
      if (any.kind == ValueKind::uniform) return f(Uniform<Scalar>{*any.table});
    }
    if (any.kind == ValueKind::codes8) return f(Coded<Scalar, std::uint8_t>{any.table, any.next<std::uint8_t>()});
    if (any.kind == ValueKind::codes16) return f(Coded<Scalar, std::uint16_t>{any.table, any.next<std::uint16_t>()});
    if constexpr (Kinds::template has<ValueKind::codes32>) {
      if (any.kind == ValueKind::codes32) return f(Coded<Scalar, std::uint32_t>{any.table, any.next<std::uint32_t>()});
    }
    if constexpr (Kinds::template has<ValueKind::narrow> && !std::is_same_v<Scalar, Narrow<Scalar>>) {
      if (any.kind == ValueKind::narrow) return f(Plain<Scalar, Narrow<Scalar>>{any.next<Narrow<Scalar>>()});
    }
    f(Plain<Scalar>{any.next<Scalar>()});
  }

  PYKNOS_INLINE Scalar operator[](int lane) const {
    Scalar value{};
    resolve(*this, [&](auto values) PYKNOS_INLINED { value = values[lane]; });
    return value;
  }
  PYKNOS_INLINE AnyValues operator+(std::int64_t n) const { return {kind, table, stream, position + n}; }
  PYKNOS_INLINE void prefetch() const {
    if (kind == ValueKind::plain) Plain<Scalar>{next<Scalar>()}.prefetch();
  }

  /// A pack as plain values, which are put in `room` unless they are stored so. That lets one loop serve all forms.
  /// Narrow values are read beyond the mask, which the slack after the streams allows.
  friend PYKNOS_INLINE Plain<Scalar> unpacked(const AnyValues& any, Scalar (&room)[pack_size]) {
    if (__builtin_expect(any.kind == ValueKind::plain, 1)) return {any.next<Scalar>()};
    resolve(any, [&](auto values) PYKNOS_INLINED {
      for (int i = 0; i < pack_size; ++i) room[i] = values[i];
    });
    return {room};
  }

 private:
  template <class Stored>
  PYKNOS_INLINE const Stored* next() const {
    return reinterpret_cast<const Stored*>(stream) + position;
  }
};

/// Calls f with the values in the form that a consumer wants.
template <bool Specialised, class Values, class F>
PYKNOS_INLINE void with_values(const Values& values, const F& f) {
  if constexpr (Specialised) {
    resolve(values, f);
  } else {
    f(values);
  }
}

/// Calls f with the values in the form that a consumer wants, given the size of the table of values. A small table can
/// be looked up in a register.
template <bool Specialised, class Scalar, class Kinds, class F>
PYKNOS_INLINE void with_values(const AnyValues<Scalar, Kinds>& values, [[maybe_unused]] std::int64_t table_size,
                               const F& f) {
  if constexpr (Specialised) {
    if (values.kind == ValueKind::codes8 && table_size <= FewCoded<Scalar>::table_size) {
      return f(FewCoded<Scalar>{{values.table, values.stream + values.position}});
    }
  }
  with_values<Specialised>(values, f);
}

/// Writes arrays for ValueCoding::plain, dictionary or single. Distinct values are told apart by their bits, and
/// numbered in the order of their first appearance.
class ValueArrayEncoder {
 public:
  /// In an order of entries, a place that holds none.
  static constexpr std::int64_t padding = -1;

  ValueArrayEncoder(const CrsInput& input, ValueCoding coding);

  ValueKind kind() const { return kind_; }
  std::vector<std::uint8_t> take_table() { return std::move(table_); }

  /// The code of an entry of the matrix.
  std::uint32_t code(std::int64_t entry) const { return codes_[entry]; }

  /// Writes the values of a block in the order given, or in their own if there is none.
  void write(const RowBlock& block, const std::vector<std::int64_t>* order, ByteWriter& values) const;

 private:
  template <class Bits>
  void number_values(const CrsInput& input);

  ValueKind kind_ = ValueKind::plain;
  std::vector<std::uint8_t> table_;
  std::unique_ptr<std::uint32_t[]> codes_;
};

}  // namespace pyknos::detail
