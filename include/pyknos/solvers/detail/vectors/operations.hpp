/// The solvers' element-wise operations on vectors. Each takes one element of each operand, those that it writes first.
/// If it returns a number, the engine sums those, so that an update and the norm that follows it take one pass.
#pragma once

#include <pyknos/core/detail/numbers/scalars.hpp>

#include <cmath>

namespace pyknos::detail {

/// Applies f to a real number, or to both parts of a complex one, in double precision. So a factor need not
/// fit the type T.
template <class T, class F>
PYKNOS_INLINE T map_parts(const T& value, const F& f) {
  if constexpr (is_complex<T>) {
    return T(map_parts(value.real(), f), map_parts(value.imag(), f));
  } else {
    return static_cast<T>(f(double{value}));
  }
}

/// f(a, b) for real numbers, and for complex ones the sum of f over their real and their imaginary parts.
template <class T, class F>
PYKNOS_INLINE double sum_parts(const T& a, const T& b, const F& f) {
  if constexpr (is_complex<T>) {
    return f(a.real(), b.real()) + f(a.imag(), b.imag());
  } else {
    return f(a, b);
  }
}

/// The real part of conj(a) * b, which is all that a Hermitian problem has.
template <class T>
PYKNOS_INLINE double inner(const T& a, const T& b) {
  return sum_parts(a, b, [](double p, double q) { return p * q; });
}

/// What the call operator of an operation says about it.
template <class Operation, class Call = decltype(&Operation::template operator()<double>)>
struct OperationTraits;
template <class Operation, class Result, class... Elements>
struct OperationTraits<Operation, Result (Operation::*)(Elements...) const> {
  static constexpr int operands = sizeof...(Elements);
  static constexpr int writes = (int{std::is_same_v<Elements, double&>} + ...);
  static constexpr bool has_sum = !std::is_void_v<Result>;  ///< Without a sum, the host does not wait for a GPU.
};

/// Applies an operation, and returns its term of the sum, which is 0 if it has none.
template <class Operation, class... T>
PYKNOS_INLINE double apply_to_elements(const Operation& operation, T&... elements) {
  if constexpr (OperationTraits<Operation>::has_sum) {
    return operation(elements...);
  } else {
    operation(elements...);
    return 0;
  }
}

namespace operation {

struct Dot {
  static constexpr const char* label = "pyknos::dot";
  template <class T>
  PYKNOS_INLINE double operator()(const T& a, const T& b) const {
    return inner(a, b);
  }
};

/// The inner product times 2^power, for a sum that a double cannot hold. No step overflows or underflows unless its
/// result does, which makes this much slower than Dot.
struct ScaledDot {
  static constexpr const char* label = "pyknos::scaled_dot";
  int power;
  template <class T>
  PYKNOS_INLINE double operator()(const T& a, const T& b) const {
    return sum_parts(a, b, [this](double p, double q) {
      int of_p = 0, of_q = 0;
      const double fractions = ::frexp(p, &of_p) * ::frexp(q, &of_q);
      return ::ldexp(fractions, of_p + of_q + power);
    });
  }
};

/// The squared norm of a / divisors, times 2^power. The divisors are real, and the power is even.
struct WeightedSquares {
  static constexpr const char* label = "pyknos::weighted_norm";
  int power;
  template <class T>
  PYKNOS_INLINE double operator()(const T& a, const T& divisors) const {
    const double divisor = real_part(divisors);
    return sum_parts(a, a, [this, divisor](double part, double /*again*/) {
      double quotient = part / divisor;
      if (power != 0) {
        int of_part = 0, of_divisor = 0;
        const double fractions = ::frexp(part, &of_part) / ::frexp(divisor, &of_divisor);
        quotient = ::ldexp(fractions, of_part - of_divisor + power / 2);
      }
      return quotient * quotient;
    });
  }
};

struct Copy {
  static constexpr const char* label = "pyknos::copy_vector";
  template <class T>
  PYKNOS_INLINE void operator()(T& to, const T& from) const {
    to = from;
  }
};

/// Multiplies by 2^power. A product is much faster than ldexp, but a double must hold the factor.
struct Scale {
  static constexpr const char* label = "pyknos::scale_vector";
  int power;
  double factor = std::ldexp(1.0, power);
  template <class T>
  PYKNOS_INLINE void operator()(T& to, const T& from) const {
    to = map_parts(
        from, [this](double part) { return -1023 < power && power < 1024 ? part * factor : ::ldexp(part, power); });
  }
};

/// Scales, and multiplies or divides by the row's weight, which is its magnitude over `full_weight`, but at most 1.
struct ApplyWeights {
  static constexpr const char* label = "pyknos::apply_weights";
  double factor, full_weight;
  bool divides;
  template <class T>
  PYKNOS_INLINE void operator()(T& to, const T& from, const T& magnitude) const {
    const double weight = lesser(real_part(magnitude) / full_weight, 1.0);
    const double scale = divides ? factor / weight : factor * weight;
    to = map_parts(from, [scale](double part) { return part * scale; });
  }
};

struct Residual {
  static constexpr const char* label = "pyknos::residual";
  template <class T>
  PYKNOS_INLINE double operator()(T& r, const T& b, const T& ax) const {
    r = b - ax;
    return inner(r, r);
  }
};

/// InverseDiagonal explains the boost.
struct ApplyJacobi {
  static constexpr const char* label = "pyknos::jacobi";
  double boost;
  template <class T>
  PYKNOS_INLINE double operator()(T& z, const T& inverse, const T& r) const {
    z = static_cast<Real<T>>(boost) * (inverse * r);
    return inner(r, z);
  }
};

struct UpdateSolution {
  static constexpr const char* label = "pyknos::cg::update_solution";
  double alpha;
  template <class T>
  PYKNOS_INLINE double operator()(T& x, T& r, const T& d, const T& ad) const {
    x += static_cast<Real<T>>(alpha) * d;
    r -= static_cast<Real<T>>(alpha) * ad;
    return inner(r, r);
  }
};

struct UpdateDirection {
  static constexpr const char* label = "pyknos::cg::update_direction";
  double beta;
  template <class T>
  PYKNOS_INLINE void operator()(T& d, const T& z) const {
    d = z + static_cast<Real<T>>(beta) * d;
  }
};

}  // namespace operation
}  // namespace pyknos::detail
