#include "support/shared_data.hpp"
#include "support/tools.hpp"
#include "support/views.hpp"

#include <pyknos/gallery/generate.hpp>
#include <pyknos/gallery/hpcg.hpp>
#include <pyknos/io/read.hpp>
#include <pyknos/solvers.hpp>

#include <gmock/gmock.h>

#include <numeric>

namespace pyknos::test {
namespace {

using System = decltype(compress(CrsOf<>()));

/// From the model, with no help from the library.
double true_residual(const Model& a, const Numbers& b, const Numbers& x) {
  double rr = 0;
  double bb = 0;
  for (std::int64_t row = 0; row < a.rows(); ++row) {
    Number r = b[row];
    for (std::int64_t i = a.row_map[row]; i < a.row_map[row + 1]; ++i) r -= a.values[i] * x[a.columns[i]];
    rr += std::norm(r);
    bb += std::norm(b[row]);
  }
  return std::sqrt(rr / bb);
}

/// The error that rounding can leave in a computed relative residual: epsilon times the norm of |A| |x|, over that of
/// b.
double rounding_of_residual(Model a, const Numbers& b, Numbers x) {
  for (Number& value : a.values) value = std::abs(value);
  for (Number& value : x) value = std::abs(value);
  return epsilon<double> * true_residual(a, b, x);
}

CgResult solve(const Model& a, const Numbers& b, const CgOptions& options = {}) {
  return Cg(compress(to_crs(a))).solve(to_view(b), to_view(Numbers(b.size())), {}, options);
}

TEST(Cg, TakesTheTwoStepsOfThePapersExample) {
  Cg cg(compress(to_crs(from_dense({{2, 1}, {1, 3}}))));
  const auto x = to_view(Numbers(2));
  std::vector<Numbers> steps;
  const CgResult result =
      cg.solve(to_view(Numbers{5, 5}), x, {}, {1e-12, 9, [&](int, double) { steps.push_back(to_vector(x)); }});
  EXPECT_TRUE(result.converged());
  ASSERT_EQ(steps.size(), 2);
  EXPECT_LT(std::abs(steps[0][0] - 10.0 / 7) + std::abs(steps[0][1] - 10.0 / 7), 1e-14);
  EXPECT_LT(std::abs(steps[1][0] - 2.0) + std::abs(steps[1][1] - 1.0), 1e-14);
}

TEST(Cg, TellsItsEndingsApart) {
  const Model good = from_dense({{2, 1}, {1, 3}});
  EXPECT_EQ(solve(good, {5, 5}, {1e-12, 1}).status, SolveStatus::out_of_iterations);
  EXPECT_EQ(solve(from_dense({{1, 0}, {0, -2}}), {1, 1}).status, SolveStatus::breakdown);
  EXPECT_EQ(solve(good, {std::nan(""), 1}).status, SolveStatus::non_finite);
  EXPECT_EQ(solve(from_dense({{HUGE_VAL, 0}, {0, 1}}), {1, 1}).status, SolveStatus::non_finite);
  EXPECT_EQ(solve(good, {0, 0}).status, SolveStatus::converged);
  const Model grid = to_model(generate<CrsOf<>>("diffusion7:6"));
  EXPECT_EQ(solve(grid, Numbers(grid.rows(), 1), {1e-20}).status, SolveStatus::stalled);
  EXPECT_THAT(error_of([&] { solve(good, {1, 2, 3}); }), testing::HasSubstr("the vectors have 3 and 3 elements"));
}

TEST(Cg, SolvesInEveryFormatWithEveryPreconditioner) {
  const Model a = to_model(generate<CrsOf<>>("hpcg:9x8x7"));
  const Numbers b = random_numbers(a.rows(), false, 1);
  for_each_format(a, [&](const Options& options) {
    const auto matrix = compress(to_crs(a), options);
    Cg cg(matrix);
    const auto iterations = [&](const auto& preconditioner) {
      const auto x = to_view(Numbers(a.rows()));
      const CgResult result = cg.solve(to_view(b), x, preconditioner);
      EXPECT_TRUE(result.converged());
      EXPECT_LE(true_residual(a, b, to_vector(x)), 1e-8);
      EXPECT_NEAR(result.relative_residual, true_residual(a, b, to_vector(x)), 1e-14);
      return result.iterations;
    };
    const int plain = iterations(NoPreconditioner());
    EXPECT_EQ(iterations([](const auto& r, const auto& z) { Kokkos::deep_copy(z, r); }), plain);
    EXPECT_NEAR(iterations(Jacobi(matrix)), plain, 1);
    EXPECT_LT(iterations(GaussSeidel(matrix)), plain);
  });
}

TEST(Cg, SolvesAHermitianSystem) {
  using Scalar = Kokkos::complex<std::conditional_t<detail::is_precompiled<Kokkos::complex<float>>, float, double>>;
  const Model a = from_dense({{4, {1, 2}, 0}, {{1, -2}, 5, {0, 1}}, {0, {0, -1}, 3}});
  const Numbers b{{1, 1}, 2, {0, -3}};
  const auto matrix = compress(to_crs<CrsOf<Scalar>>(a));
  const auto x = to_view<Scalar>(Numbers(3));
  EXPECT_TRUE(Cg(matrix).solve(to_view<Scalar>(b), x, Jacobi(matrix), {1e-5}).converged());
  EXPECT_LT(true_residual(a, b, to_vector(x)), 2e-5);
}

TEST(Cg, LossyVectorsReportTheTrueResidual) {
  if (!detail::runs_on_host<Kokkos::DefaultExecutionSpace>) GTEST_SKIP() << "needs a host back end";
  const Model a = to_model(generate<CrsOf<>>("diffusion7:11"));
  const Numbers b(a.rows(), 0.1);
  const auto matrix = compress(to_crs(a));
  for (const ValueCoding coding : {ValueCoding::single, ValueCoding::sz, ValueCoding::zfp}) {
    if (coding == ValueCoding::zfp && !can_use_zfp()) continue;
    const VectorStorage all{coding, coding, coding, coding, coding, coding, {{}, 1e-7, 4}};
    const auto x = to_view(Numbers(a.rows()));
    const CgResult result = Cg(matrix, all).solve(to_view(b), x, GaussSeidel(matrix), {1e-13});
    EXPECT_EQ(result.status, result.relative_residual > 1e-13 ? SolveStatus::stalled : SolveStatus::converged);
    EXPECT_FALSE(coding == ValueCoding::single && result.converged());
    const double residual = true_residual(a, b, to_vector(x));
    EXPECT_NEAR(result.relative_residual, residual, 1e-6 * residual + rounding_of_residual(a, b, to_vector(x)));
    EXPECT_LT(result.relative_residual, 1e-4);
  }
}

TEST(Cg, ALossyPreconditionerLosesNoAccuracy) {
  const auto a = generate<CrsOf<>>("diffusion7:11");
  const Numbers b(a.numRows(), 0.1);
  const auto x = to_view(Numbers(a.numRows()));
  const GaussSeidel rounded(compress(a, parse_format("tiled+single")));
  EXPECT_TRUE(Cg(compress(a)).solve(to_view(b), x, rounded, {1e-12}).converged());
  EXPECT_LT(true_residual(to_model(a), b, to_vector(x)), 1.1e-12);
}

TEST(Cg, SetUpAndSolveHaveRegions) {
  const auto matrix = compress(to_crs(from_dense({{2, 1}, {1, 3}})));
  const Events events = events_of([&] {
    const Jacobi jacobi(matrix);
    const GaussSeidel sweeps(matrix);
    Cg(matrix).solve(to_view(Numbers{5, 5}), to_view(Numbers(2)), jacobi);
  });
  EXPECT_THAT(events.regions, testing::IsSupersetOf({"pyknos::Jacobi::setup", "pyknos::GaussSeidel::setup",
                                                     "pyknos::Cg::setup", "pyknos::Cg::solve"}));
  EXPECT_EQ(events.open_regions, 0);
}

TEST(Cg, WithoutAPreconditionerAnIterationTakesTheNormOfROnce) {
  const auto matrix = compress(generate<CrsOf<>>("diffusion7:6"));
  Cg cg(matrix);
  const auto b = to_view(random_numbers(matrix.numRows(), false, 1));
  const auto launches = [&](const char* label, int iterations) {
    const auto x = to_view(Numbers(matrix.numRows()));
    const auto all = events_of([&] { cg.solve(b, x, {}, {0, iterations}); }).launches;
    return std::count(all.begin(), all.end(), label);
  };
  const auto per_iteration = [&](const char* label) { return launches(label, 5) - launches(label, 4); };
  EXPECT_EQ(per_iteration("pyknos::cg::update_solution"), 1);
  EXPECT_EQ(per_iteration("pyknos::cg::update_direction"), 1);
  // A CPU takes (d, A d) within the product.
  EXPECT_EQ(per_iteration("pyknos::dot"), detail::runs_on_host<Kokkos::DefaultExecutionSpace> ? 0 : 1);
}

TEST(Hpcg, GivesTheResidualOfTheReferenceCode) {
  if (!detail::runs_on_host<Kokkos::DefaultExecutionSpace>) GTEST_SKIP() << "needs a host back end";
  const HpcgGrid grid{64, 64, 64};
  const auto matrix = hpcg_matrix<System>(grid);
  const auto b = to_view(Numbers(matrix.numRows()));
  spmv("N", 1, matrix, to_view(Numbers(matrix.numRows(), 1)), 0, b);
  const auto multigrid = hpcg_multigrid(matrix, grid, {}, SweepOrder::rows);
  const CgResult result = Cg(matrix).solve(b, to_view(Numbers(matrix.numRows())), multigrid, {0, 50});
  EXPECT_NEAR(result.recurrence_residual, 1.13589e-11, 0.005e-11);
}

TEST(Hpcg, MultigridIsAnotherNameForInjectionMultigrid) {
  const HpcgGrid grid{8, 8, 8};
  const auto matrix = hpcg_matrix<System>(grid);
  const auto r = to_view(random_numbers(matrix.numRows(), false, 1));
  const auto applied = [&](const auto& preconditioner) {
    const auto z = to_view(Numbers(matrix.numRows()));
    preconditioner(r, z);
    return to_vector(z);
  };
  const Multigrid<System> named = hpcg_multigrid<System>(matrix, grid);
  const Multigrid deduced = hpcg_multigrid(matrix, grid);
  const InjectionMultigrid injection = hpcg_multigrid(matrix, grid);
  EXPECT_EQ(applied(named), applied(injection));
  EXPECT_EQ(applied(deduced), applied(injection));

  // A cycle of one level is one symmetric sweep.
  const GaussSeidel sweeps(matrix);
  const Multigrid one_level(matrix, sweeps);
  static_assert(std::is_same_v<decltype(one_level), const Multigrid<System>>);
  EXPECT_EQ(applied(one_level), applied(sweeps));
  EXPECT_EQ(applied(InjectionMultigrid(matrix, sweeps)), applied(sweeps));
  EXPECT_NE(applied(named), applied(sweeps));
}

/// Jacobi-preconditioned CG on the plain matrix, as a textbook has it.
int textbook_iterations(const Model& a, double tolerance, int limit) {
  const std::size_t n = a.rows();
  std::vector<double> inverse(n), r(n, 1), d(n), q(n);
  for (std::size_t row = 0; row < n; ++row) {
    for (std::int64_t i = a.row_map[row]; i < a.row_map[row + 1]; ++i) {
      if (a.columns[i] == static_cast<std::int64_t>(row)) inverse[row] = 1 / a.values[i].real();
    }
  }
  const auto dot = [](const auto& p, const auto& s) { return std::inner_product(p.begin(), p.end(), s.begin(), 0.0); };
  int iterations = 0;
  for (double last = 1; iterations < limit && dot(r, r) > tolerance * tolerance * n; ++iterations) {
    std::transform(r.begin(), r.end(), inverse.begin(), q.begin(), std::multiplies<>());
    const double rz = dot(r, q);
    for (std::size_t i = 0; i < n; ++i) d[i] = q[i] + rz / last * d[i];
    for (std::size_t row = 0; row < n; ++row) {
      double sum = 0;
      for (std::int64_t i = a.row_map[row]; i < a.row_map[row + 1]; ++i) sum += a.values[i].real() * d[a.columns[i]];
      q[row] = sum;
    }
    const double alpha = (last = rz) / dot(d, q);
    for (std::size_t i = 0; i < n; ++i) r[i] -= alpha * q[i];
  }
  return iterations;
}

TEST(Cg, TakesAsManyIterationsAsPlainCrsOnTheSharedMatrices) {
  PYKNOS_NEED_SHARED_DATA();
  for (const char* name : {"bcsstk16", "bcsstk18", "s1rmq4m1"}) {
    const auto crs = read_matrix<CrsOf<>>(shared_matrix(name));
    const Model a = to_model(crs);
    const int expected = textbook_iterations(a, 1e-6, 2500);
    const auto matrix = compress(crs);
    const Numbers b(a.rows(), 1);
    const auto x = to_view(Numbers(a.rows()));
    const CgResult result = Cg(matrix).solve(to_view(b), x, Jacobi(matrix), {1e-6});
    EXPECT_NEAR(result.iterations, expected, 0.05 * expected) << name;
    EXPECT_LT(true_residual(a, b, to_vector(x)), 1.01e-6) << name;
  }
}

}  // namespace
}  // namespace pyknos::test
