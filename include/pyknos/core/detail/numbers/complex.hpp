/// A complex number that is laid out as Kokkos's is, for the host code that is compiled without Kokkos. std::complex
/// would call a library function for each product.
#pragma once

#include <pyknos/core/detail/numbers/scalars.hpp>

namespace pyknos::detail {

template <class T>
struct [[gnu::may_alias]] Complex {
  using value_type = T;
  T re, im;

  Complex() = default;
  PYKNOS_INLINE Complex(T real_part, T imaginary_part = 0) : re(real_part), im(imaginary_part) {}
  template <class U>
  PYKNOS_INLINE explicit Complex(Complex<U> z) : re(static_cast<T>(z.re)), im(static_cast<T>(z.im)) {}

  PYKNOS_INLINE T real() const { return re; }
  PYKNOS_INLINE T imag() const { return im; }

  PYKNOS_INLINE Complex& operator+=(Complex z) { return *this = *this + z; }
  PYKNOS_INLINE Complex& operator-=(Complex z) { return *this = *this - z; }
  friend PYKNOS_INLINE Complex operator+(Complex a, Complex b) { return {a.re + b.re, a.im + b.im}; }
  friend PYKNOS_INLINE Complex operator-(Complex a, Complex b) { return {a.re - b.re, a.im - b.im}; }
  friend PYKNOS_INLINE Complex operator*(T a, Complex b) { return {a * b.re, a * b.im}; }
  friend PYKNOS_INLINE Complex operator*(Complex a, T b) { return b * a; }
  friend PYKNOS_INLINE Complex operator*(Complex a, Complex b) {
    return {a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
  }
  friend PYKNOS_INLINE bool operator==(Complex a, Complex b) { return a.re == b.re && a.im == b.im; }
};

/// The type in which host kernels see a scalar.
template <class T>
using OnHost = std::conditional_t<is_complex<T>, Complex<Real<T>>, T>;

template <class T>
OnHost<T> to_host_type(const T& value) {
  return widen<OnHost<T>>(value);
}

/// Calls f with a zero of the scalar type.
template <class F>
decltype(auto) with_scalar(ScalarKind scalar, const F& f) {
  if (scalar == ScalarKind::real32) return f(float());
  if (scalar == ScalarKind::real64) return f(double());
  if (scalar == ScalarKind::complex32) return f(Complex<float>());
  return f(Complex<double>());
}

}  // namespace pyknos::detail
