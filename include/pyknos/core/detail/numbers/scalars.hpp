/// Arithmetic that is the same for real and complex numbers of either precision.
#pragma once

#include <pyknos/core/detail/portability.hpp>

namespace pyknos::detail {

template <class T, class = void>
struct RealOf {
  using type = T;
};
template <class T>
struct RealOf<T, std::void_t<typename T::value_type>> {
  using type = typename T::value_type;
};
template <class T>
using Real = typename RealOf<T>::type;

template <class T>
inline constexpr bool is_complex = !std::is_same_v<T, Real<T>>;

/// How many real numbers a scalar consists of.
template <class T>
inline constexpr int parts_of = is_complex<T> ? 2 : 1;

/// The type with half the digits, or the type itself if there is none.
template <class T>
struct NarrowOf {
  using type = std::conditional_t<std::is_same_v<T, double>, float, T>;
};
template <template <class> class Pair>
struct NarrowOf<Pair<double>> {
  using type = Pair<float>;
};
template <class T>
using Narrow = typename NarrowOf<T>::type;

/// Brings a number to the precision of Sum. A real number stays real, which halves the cost of its products.
template <class Sum, class T>
PYKNOS_INLINE auto widen(const T& value) {
  if constexpr (is_complex<T>) {
    return Sum(static_cast<Real<Sum>>(value.real()), static_cast<Real<Sum>>(value.imag()));
  } else {
    return static_cast<Real<Sum>>(value);
  }
}

template <class T>
PYKNOS_INLINE double real_part(const T& value) {
  if constexpr (is_complex<T>) {
    return value.real();
  } else {
    return value;
  }
}

template <class T>
PYKNOS_INLINE T conjugate_if([[maybe_unused]] bool conjugate, const T& value) {
  if constexpr (is_complex<T>) {
    return T(value.real(), conjugate ? -value.imag() : value.imag());
  } else {
    return value;
  }
}

/// A matrix's scalar type, for code that is compiled once for all four.
enum class ScalarKind : std::uint8_t { real32, real64, complex32, complex64 };

template <class Scalar>
inline constexpr ScalarKind scalar_kind = static_cast<ScalarKind>((is_complex<Scalar> ? 2 : 0) +
                                                                  (std::is_same_v<Real<Scalar>, double> ? 1 : 0));

constexpr bool is_complex_kind(ScalarKind kind) { return kind >= ScalarKind::complex32; }
constexpr bool has_doubles(ScalarKind kind) { return kind == ScalarKind::real64 || kind == ScalarKind::complex64; }

constexpr int size_of(ScalarKind kind) {
  if (kind == ScalarKind::real32) return 4;
  return kind == ScalarKind::complex64 ? 16 : 8;
}

}  // namespace pyknos::detail
