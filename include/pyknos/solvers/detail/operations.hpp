/// The solvers' operations on vectors. Each works on one element of each of its `operands`, changes the first `writes`
/// of them, and returns its term of a sum. So an update and the norm that follows it take one pass.
#pragma once

#include <pyknos/core/detail/scalars.hpp>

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

namespace operation {

struct Dot {
  static constexpr int operands = 2, writes = 0;
  template <class T>
  PYKNOS_INLINE double operator()(const T& a, const T& b) const {
    return inner(a, b);
  }
};

struct CountNonzeros {
  static constexpr int operands = 1, writes = 0;
  template <class T>
  PYKNOS_INLINE double operator()(const T& a) const {
    return a == T(0) ? 0 : 1;
  }
};

struct Copy {
  static constexpr int operands = 2, writes = 1;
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

struct Scale {
  static constexpr int operands = 3, writes = 1;
  template <class T>
  PYKNOS_INLINE double operator()(T& z, const T& factor, const T& r) const {
    z = factor * r;
    return inner(r, z);
  }
};

struct Turn {
  static constexpr int operands = 2, writes = 1;
  double beta;
  template <class T>
  PYKNOS_INLINE double operator()(T& d, const T& z) const {
    d = z + static_cast<Real<T>>(beta) * d;
    return 0;
  }
};

}  // namespace operation
}  // namespace pyknos::detail
