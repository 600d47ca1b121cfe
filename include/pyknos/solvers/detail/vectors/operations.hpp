/// The solvers' operations on vectors. Each works on one element of each of its `operands`, changes the first `writes`
/// of them, and returns its term of a sum. So an update and the norm that follows it take one pass.
#pragma once

#include <pyknos/core/detail/numbers/scalars.hpp>

#include <cmath>

namespace pyknos::detail {

/// The real part of conj(a) * b, which is all that a Hermitian problem has.
template <class T>
PYKNOS_INLINE double inner(const T& a, const T& b) {
  if constexpr (is_complex<T>) {
    return inner(a.real(), b.real()) + inner(a.imag(), b.imag());
  } else {
    return static_cast<double>(a) * static_cast<double>(b);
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

/// value * factor, for a factor that the value's own type need not hold.
template <class T>
PYKNOS_INLINE T times(const T& value, double factor) {
  if constexpr (is_complex<T>) {
    return T(times(value.real(), factor), times(value.imag(), factor));
  } else {
    return static_cast<T>(value * factor);
  }
}

/// value * 2^power, which is exact unless it leaves the type's range.
template <class T>
PYKNOS_INLINE T times_power_of_two(const T& value, int power) {
  if constexpr (is_complex<T>) {
    return T(times_power_of_two(value.real(), power), times_power_of_two(value.imag(), power));
  } else {
    return static_cast<T>(::ldexp(static_cast<double>(value), power));
  }
}

/// inner(a, b) * 2^power. No step overflows or underflows unless the result does.
template <class T>
PYKNOS_INLINE double scaled_inner(const T& a, const T& b, int power) {
  if constexpr (is_complex<T>) {
    return scaled_inner(a.real(), b.real(), power) + scaled_inner(a.imag(), b.imag(), power);
  } else {
    int of_a = 0;
    int of_b = 0;
    const double fractions = ::frexp(static_cast<double>(a), &of_a) * ::frexp(static_cast<double>(b), &of_b);
    return ::ldexp(fractions, of_a + of_b + power);
  }
}

/// The square of a / divisor, times 2^power, in the same way. The power is even.
template <class T>
PYKNOS_INLINE double scaled_square(const T& a, double divisor, int power) {
  if constexpr (is_complex<T>) {
    return scaled_square(a.real(), divisor, power) + scaled_square(a.imag(), divisor, power);
  } else {
    double quotient = a / divisor;
    if (power != 0) {
      int of_a = 0;
      int of_divisor = 0;
      const double fractions = ::frexp(static_cast<double>(a), &of_a) / ::frexp(divisor, &of_divisor);
      quotient = ::ldexp(fractions, of_a - of_divisor + power / 2);
    }
    return quotient * quotient;
  }
}

/// An operation that always returns 0 says so, and the host then does not wait for a GPU to finish it.
template <class Operation, class = void>
inline constexpr bool has_sum = true;
template <class Operation>
inline constexpr bool has_sum<Operation, std::void_t<decltype(Operation::sums)>> = Operation::sums;

namespace operation {

struct Dot {
  static constexpr int operands = 2, writes = 0;
  template <class T>
  PYKNOS_INLINE double operator()(const T& a, const T& b) const {
    return inner(a, b);
  }
};

/// The same times 2^power, for a sum that a double cannot hold. It is much slower.
struct ScaledDot {
  static constexpr int operands = 2, writes = 0;
  int power;
  template <class T>
  PYKNOS_INLINE double operator()(const T& a, const T& b) const {
    return scaled_inner(a, b, power);
  }
};

/// The squared norm of a / divisors, times 2^power. The divisors are real.
struct Quotients {
  static constexpr int operands = 2, writes = 0;
  int power;
  template <class T>
  PYKNOS_INLINE double operator()(const T& a, const T& divisor) const {
    return scaled_square(a, real_part(divisor), power);
  }
};

struct Rescale {
  static constexpr int operands = 2, writes = 1;
  static constexpr bool sums = false;
  int power;
  template <class T>
  PYKNOS_INLINE double operator()(T& to, const T& from) const {
    to = times_power_of_two(from, power);
    return 0;
  }
};

/// It is faster than Rescale, but a double must hold the factor.
struct Scale {
  static constexpr int operands = 2, writes = 1;
  static constexpr bool sums = false;
  double factor;
  template <class T>
  PYKNOS_INLINE double operator()(T& to, const T& from) const {
    to = times(from, factor);
    return 0;
  }
};

/// Scales, and multiplies or divides by a weight: the row's magnitude over `heavy`, but at most 1.
struct Weigh {
  static constexpr int operands = 3, writes = 1;
  static constexpr bool sums = false;
  double factor, heavy;
  bool divides;
  template <class T>
  PYKNOS_INLINE double operator()(T& to, const T& from, const T& magnitude) const {
    const double weight = lesser(real_part(magnitude) / heavy, 1.0);
    to = times(from, divides ? factor / weight : factor * weight);
    return 0;
  }
};

struct Copy {
  static constexpr int operands = 2, writes = 1;
  static constexpr bool sums = false;
  template <class T>
  PYKNOS_INLINE double operator()(T& to, const T& from) const {
    to = from;
    return 0;
  }
};

struct Subtract {
  static constexpr int operands = 3, writes = 1;
  template <class T>
  PYKNOS_INLINE double operator()(T& r, const T& b, const T& product) const {
    r = b - product;
    return inner(r, r);
  }
};

struct Step {
  static constexpr int operands = 4, writes = 2;
  double alpha;
  template <class T>
  PYKNOS_INLINE double operator()(T& x, T& r, const T& d, const T& product) const {
    x += static_cast<Real<T>>(alpha) * d;
    r -= static_cast<Real<T>>(alpha) * product;
    return inner(r, r);
  }
};

/// Jacobi's preconditioner. InverseDiagonal explains the boost.
struct Precondition {
  static constexpr int operands = 3, writes = 1;
  double boost;
  template <class T>
  PYKNOS_INLINE double operator()(T& z, const T& inverse, const T& r) const {
    z = static_cast<Real<T>>(boost) * (inverse * r);
    return inner(r, z);
  }
};

struct Turn {
  static constexpr int operands = 2, writes = 1;
  static constexpr bool sums = false;
  double beta;
  template <class T>
  PYKNOS_INLINE double operator()(T& d, const T& z) const {
    d = z + static_cast<Real<T>>(beta) * d;
    return 0;
  }
};

}  // namespace operation
}  // namespace pyknos::detail
