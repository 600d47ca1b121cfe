/// Solves on models, in any scalar type, so that a test is compiled once for all of them.
#pragma once

#include "support/views.hpp"

#include <pyknos/solvers.hpp>

namespace pyknos::test {

enum class With { nothing, jacobi, gauss_seidel };

struct Solution : CgResult {
  Numbers x;
};

template <class Scalar>
Solution solve_in(const Model& a, const Numbers& b, With with, const CgOptions& options) {
  const auto matrix = compress(to_crs<CrsOf<Scalar>>(a));
  const auto rhs = to_view<Scalar>(b);
  const auto x = to_view<Scalar>(Numbers(b.size()));
  Cg cg(matrix);
  const CgResult result = with == With::jacobi         ? cg.solve(rhs, x, Jacobi(matrix), options)
                          : with == With::gauss_seidel ? cg.solve(rhs, x, GaussSeidel(matrix), options)
                                                       : cg.solve(rhs, x, NoPreconditioner(), options);
  return {result, to_vector(x)};
}

struct ScalarType {
  bool complex;
  double epsilon;
  int least_exponent, greatest_exponent;  ///< Of its normal numbers.
  decltype(&solve_in<double>) solve;

  /// One that the type can reach on a small system.
  double tolerance() const { return epsilon < 1e-10 ? 1e-11 : 1e-5; }
};

/// Runs a test in each scalar type that the library holds, with each preconditioner.
inline void for_each_solver(const std::function<void(const ScalarType&, With)>& test) {
  for_precompiled<double, float, Kokkos::complex<double>, Kokkos::complex<float>>([&](auto zero) {
    using Scalar = decltype(zero);
    using Limits = std::numeric_limits<detail::Real<Scalar>>;
    const ScalarType type{detail::is_complex<Scalar>, epsilon<Scalar>, Limits::min_exponent - 1,
                          Limits::max_exponent - 1, solve_in<Scalar>};
    for (const With with : {With::nothing, With::jacobi, With::gauss_seidel}) {
      SCOPED_TRACE(testing::Message() << (type.complex ? "complex, " : "real, ") << sizeof(Scalar)
                                      << " bytes, preconditioner " << static_cast<int>(with));
      test(type, with);
    }
  });
}

/// The largest difference, which is infinite if any is NaN.
inline double distance(const Numbers& a, const Numbers& b) {
  double most = a.size() == b.size() ? 0 : HUGE_VAL;
  for (std::size_t i = 0; i < std::min(a.size(), b.size()); ++i) {
    const double difference = std::abs(a[i] - b[i]);
    most = std::isnan(difference) ? HUGE_VAL : std::max(most, difference);
  }
  return most;
}

inline Numbers product(const Model& a, const Numbers& x) {
  Numbers y(a.rows());
  for (std::int64_t row = 0; row < a.rows(); ++row) {
    for (std::int64_t i = a.row_map[row]; i < a.row_map[row + 1]; ++i) y[row] += a.values[i] * x[a.columns[i]];
  }
  return y;
}

/// A Hermitian matrix with three diagonals.
inline Model chain(const Numbers& diagonal, Number above = -1) {
  const auto n = static_cast<std::int64_t>(diagonal.size());
  Model a{n};
  for (std::int64_t row = 0; row < n; ++row, a.end_row()) {
    if (row > 0) a.add(row - 1, std::conj(above));
    a.add(row, diagonal[row]);
    if (row + 1 < n) a.add(row + 1, above);
  }
  return a;
}

}  // namespace pyknos::test
