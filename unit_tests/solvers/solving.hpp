/// Solves on models, in any scalar type, so that a test is compiled once for all of them.
#pragma once

#include "support/views.hpp"

#include <pyknos/solvers.hpp>

namespace pyknos::test {

enum class With { nothing, jacobi, gauss_seidel };

struct Method {
  enum Kind { cg, gmres, bicgstab } kind = cg;
  GmresOptions options{};
};

inline const Method all_methods[] = {
    {Method::cg}, {Method::gmres, {50}}, {Method::gmres, {50, ValueCoding::single}}, {Method::bicgstab}};

template <class Compressed, class View, class Preconditioner>
SolveResult solve_by(const Method& method, const Compressed& matrix, const View& b, const View& x,
                     const Preconditioner& preconditioner, const SolveOptions& options) {
  if (method.kind == Method::gmres) return Gmres(matrix, method.options).solve(b, x, preconditioner, options);
  if (method.kind == Method::bicgstab) return BiCgStab(matrix).solve(b, x, preconditioner, options);
  return Cg(matrix).solve(b, x, preconditioner, options);
}

struct Solution : CgResult {
  Numbers x;
};

template <class Scalar>
Solution solve_in(const Model& a, const Numbers& b, With with, const CgOptions& options, const Method& method = {}) {
  const auto matrix = compress(to_crs<CrsOf<Scalar>>(a));
  const auto rhs = to_view<Scalar>(b);
  const auto x = to_view<Scalar>(Numbers(b.size()));
  const CgResult result = with == With::jacobi         ? solve_by(method, matrix, rhs, x, Jacobi(matrix), options)
                          : with == With::gauss_seidel ? solve_by(method, matrix, rhs, x, GaussSeidel(matrix), options)
                                                       : solve_by(method, matrix, rhs, x, NoPreconditioner(), options);
  return {result, to_vector(x)};
}

struct ScalarType {
  bool complex;
  double epsilon;
  int least_exponent, greatest_exponent;  ///< Of its normal numbers.
  decltype(&solve_in<double>) solve_in_it;
  Method method{};

  Solution solve(const Model& a, const Numbers& b, With with, const SolveOptions& options) const {
    return solve_in_it(a, b, with, options, method);
  }

  /// One that the type can reach on a small system.
  double tolerance() const { return epsilon < 1e-10 ? 1e-11 : 1e-5; }
};

/// Runs a test in each scalar type that the library holds, with each method and preconditioner.
inline void for_each_solver(const std::function<void(const ScalarType&, With)>& test) {
  for_precompiled<double, float, Kokkos::complex<double>, Kokkos::complex<float>>([&](auto zero) {
    using Scalar = decltype(zero);
    using Limits = std::numeric_limits<detail::Real<Scalar>>;
    ScalarType type{detail::is_complex<Scalar>, epsilon<Scalar>, Limits::min_exponent - 1, Limits::max_exponent - 1,
                    solve_in<Scalar>};
    for (const Method& method : all_methods) {
      type.method = method;
      for (const With with : {With::nothing, With::jacobi, With::gauss_seidel}) {
        SCOPED_TRACE(testing::Message() << (type.complex ? "complex, " : "real, ") << sizeof(Scalar)
                                        << " bytes, method " << &method - all_methods << ", preconditioner "
                                        << static_cast<int>(with));
        test(type, with);
      }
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

/// a + factor b
inline Numbers plus(Numbers a, Number factor, const Numbers& b) {
  for (std::size_t i = 0; i < a.size(); ++i) a[i] += factor * b[i];
  return a;
}

inline Numbers product(const Model& a, const Numbers& x) {
  Numbers y(a.rows());
  for (std::int64_t row = 0; row < a.rows(); ++row) {
    for (std::int64_t i = a.row_map[row]; i < a.row_map[row + 1]; ++i) y[row] += a.values[i] * x[a.columns[i]];
  }
  return y;
}

struct AmgSolution : Solution {
  std::vector<LevelInfo> levels;
  KrylovMethod method;
};

/// Solves for a known x, and expects to find it. The accuracy is a share of its largest element.
template <class Scalar = double>
AmgSolution solve_by_amg(const Model& a, const AmgSolverOptions& options = {},
                         const detail::NearNullInput& near_null = {},
                         double accuracy = epsilon<Scalar> < 1e-10 ? 1e-6 : 2e-2) {
  const Numbers wanted = random_numbers(a.rows(), detail::is_complex<Scalar>, 1);
  const auto x = to_view<Scalar>(Numbers(a.rows()));
  AmgSolver solver(to_crs<CrsOf<Scalar>>(a), near_null, options);
  const SolveResult result =
      solver.solve(to_view<Scalar>(product(a, wanted)), x, {epsilon<Scalar> < 1e-10 ? 1e-11 : 1e-5, 400});
  EXPECT_TRUE(result.converged()) << to_string(result.cause);
  EXPECT_LT(distance(to_vector(x), wanted), accuracy);
  return {{result, to_vector(x)}, solver.levels(), solver.method()};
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
