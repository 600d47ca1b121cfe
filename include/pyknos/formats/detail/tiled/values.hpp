#pragma once

#include <pyknos/formats/detail/tiled/bytes.hpp>

namespace pyknos::detail::tiled {

/// A tile's values in whichever form they have. Vector kernels resolve the form once a tile, and all others once a
/// pack, which keeps their code small.
template <class Scalar>
struct AnyValues {
  ValueKind kind;
  const Scalar* table;
  const std::uint8_t* stream;
  int position = 0;

  template <class F>
  friend PYKNOS_INLINE void resolve(const AnyValues& any, const F& f) {
    if (any.kind == ValueKind::plain) {
      f(Plain<Scalar>{any.next<Scalar>()});
    } else if (any.kind == ValueKind::codes8) {
      f(Coded<Scalar, std::uint8_t>{any.table, any.next<std::uint8_t>()});
    } else if (any.kind == ValueKind::codes16) {
      f(Coded<Scalar, std::uint16_t>{any.table, any.next<std::uint16_t>()});
    } else if (any.kind == ValueKind::uniform) {
      f(Uniform<Scalar>{*any.table});
    } else if constexpr (std::is_same_v<Scalar, double>) {
      f(Plain<double, float>{any.next<float>()});
    }
  }

  PYKNOS_INLINE Scalar operator[](int lane) const {
    Scalar value{};
    resolve(*this, [&](auto values) PYKNOS_INLINED { value = values[lane]; });
    return value;
  }
  PYKNOS_INLINE AnyValues operator+(std::int64_t n) const {
    return {kind, table, stream, position + static_cast<int>(n)};
  }
  PYKNOS_INLINE void prefetch() const {
    if (kind == ValueKind::plain) Plain<Scalar>{next<Scalar>()}.prefetch();
  }

 private:
  template <class Stored>
  PYKNOS_INLINE const Stored* next() const {
    return reinterpret_cast<const Stored*>(stream) + position;
  }
};

}  // namespace pyknos::detail::tiled
