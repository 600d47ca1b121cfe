/// The cycle and its smoothers, against what a textbook does.
#include "solving.hpp"
#include "support/problems.hpp"

#include <gmock/gmock.h>

namespace pyknos::test {
namespace {

using testing::HasSubstr;

template <class Preconditioner>
Numbers applied(const Preconditioner& preconditioner, const Numbers& r) {
  const auto z = to_view(Numbers(r.size(), NAN));
  preconditioner(to_view(r), z);
  return to_vector(z);
}

/// Steps of l1-Jacobi on the matrix with its diagonal scaled to 1.
Numbers l1_steps(const Model& a, const Numbers& b, Numbers x, int steps) {
  const auto diagonal = [&](std::int64_t row) {
    return a.values[std::find(&a.columns[a.row_map[row]], &a.columns.back(), row) - a.columns.data()].real();
  };
  for (int step = 0; step < steps; ++step) {
    const Numbers r = plus(b, -1, product(a, x));
    for (std::int64_t row = 0; row < a.rows(); ++row) {
      double sum = 0;
      for (std::int64_t i = a.row_map[row]; i < a.row_map[row + 1]; ++i)
        sum += std::abs(a.values[i]) * std::sqrt(diagonal(row) / diagonal(a.columns[i]));
      x[row] += r[row] / sum;
    }
  }
  return x;
}

/// Linear interpolation to 2 n + 1 points from n, or a multiple of its transpose.
Model interpolation(int n, double restriction = 0) {
  std::vector<Numbers> dense(restriction != 0 ? n : 2 * n + 1, Numbers(restriction != 0 ? 2 * n + 1 : n));
  for (int coarse = 0; coarse < n; ++coarse) {
    for (int k = 0; k < 3; ++k) {
      const double weight = k == 1 ? 1 : 0.5;
      restriction != 0 ? dense[coarse][2 * coarse + k] = restriction * weight : dense[2 * coarse + k][coarse] = weight;
    }
  }
  return from_dense(dense);
}

TEST(Hierarchy, IsATextbookVCycleInEachPrecision) {
  const Model fine = chain(plus(Numbers(7, 5), 1, random_numbers(7, false, 1))), middle = chain({3, 4, 6}),
              coarsest = chain({5});
  const Model p = interpolation(3), r = interpolation(3, 0.25), q = interpolation(1);
  const Numbers b = random_numbers(7, false, 2);
  for (const int steps : {1, 3}) {
    Numbers x = l1_steps(fine, b, Numbers(7), steps);
    const Numbers c = product(r, plus(b, -1, product(fine, x)));
    Numbers y = l1_steps(middle, c, Numbers(3), steps);
    y = plus(y, 1.0 / 5, product(q, product(interpolation(1, 1), plus(c, -1, product(middle, y)))));
    x = l1_steps(fine, b, plus(x, 1, product(p, l1_steps(middle, c, y, steps))), steps);

    const std::vector<Level<CrsOf<>>> levels{
        {to_crs(fine), to_crs(p), to_crs(r)}, {to_crs(middle), to_crs(q)}, {to_crs(coarsest)}};
    for (const auto& [precision, error] :
         {std::pair{Precision::full, 1e-14}, {Precision::single, 1e-6}, {Precision::half, 1e-3}}) {
      const Hierarchy cycle(levels, {{steps, 1, {precision}}, Smoothing::l1_jacobi});
      EXPECT_LT(distance(applied(cycle, b), x), error) << to_string(precision);
    }
  }
}

TEST(Hierarchy, OrdersEachLevelAndGoesOnBelowALargeOne) {
  // P is twice the identity, so the second level is four times the first.
  const Model a = scattered(Diffusion{40, 40}.assemble());
  Model identity{a.rows()};
  for (std::int64_t row = 0; row < a.rows(); ++row, identity.end_row()) identity.add(row, 2);
  const Hierarchy cycle(std::vector<Level<CrsOf<>>>{{to_crs(a), to_crs(identity)}, {to_crs(times(a, 4))}});
  EXPECT_GT(cycle.levels().size(), 2U);
  const auto x = to_view(Numbers(a.rows()));
  const SolveResult result = Cg(compress(to_crs(a))).solve(to_view(Numbers(a.rows(), 1)), x, cycle);
  EXPECT_TRUE(result.converged());
  EXPECT_LE(result.iterations, 14);
}

TEST(Hierarchy, NamesLevelsThatDoNotFit) {
  const auto error = [](const std::vector<Level<CrsOf<>>>& levels) {
    return error_of([&] { const Hierarchy cycle(levels); });
  };
  const auto fine = to_crs(chain({2, 2, 2})), p = to_crs(interpolation(1)), coarse = to_crs(chain({1}));
  EXPECT_THAT(error({}), HasSubstr("no levels"));
  EXPECT_THAT(error({{fine, p}}), HasSubstr("no level follows"));
  EXPECT_THAT(error({{fine, fine}, {coarse}}), HasSubstr("P of level 0 is 3 x 3, but must be 3 x 1"));
  EXPECT_THAT(error({{fine, p, p}, {coarse}}), HasSubstr("R of level 0 is 3 x 1, but must be 1 x 3"));
  EXPECT_THAT(error({{fine, p}, {to_crs(chain({0}))}}), HasSubstr("level 1: the diagonal entry of row 0"));
}

TEST(Smoothers, L1JacobiTakesTextbookSteps) {
  const Model a = scattered(Diffusion{30, 20, [](int x, int y, int) { return 2 + std::sin(x * y); }}.assemble());
  const Numbers b = random_numbers(a.rows(), false, 1);
  for (const int steps : {1, 4})
    EXPECT_LT(distance(applied(L1Jacobi(to_crs(a), {steps, 1, {Precision::full}}), b),
                       l1_steps(a, b, Numbers(b.size()), steps)),
              1e-14);
}

TEST(Smoothers, ChebyshevDampsTheUpperEigenvectorsAndAmplifiesNone) {
  constexpr int n = 200;
  const Model a = chain(Numbers(n, 2));
  for (const int steps : {1, 2, 5}) {
    const Chebyshev smoother(to_crs(a), {steps});
    for (int k = 1; k <= n; k += 11) {
      const double angle = std::acos(-1.0) * k / (n + 1);
      Numbers v(n);
      for (int i = 0; i < n; ++i) v[i] = std::sin(angle * (i + 1));
      const double left = distance(applied(smoother, product(a, v)), v) / distance(v, Numbers(n));
      // Chebyshev's bound for eigenvalues from 2.2 / (2 steps^2) to 2.2 is below 1 / cosh(sqrt 2) = 0.46.
      EXPECT_LT(left, 1 - std::cos(angle) > 1.1 / (steps * steps) ? 0.47 : 1) << steps << " steps, mode " << k;
    }
  }
}

TEST(Smoothers, ByBlocksInvertEachNode) {
  std::vector<Numbers> dense(12, Numbers(12));
  for (int i = 0; i < 12; ++i) {
    for (int j = i / 3 * 3; j < i / 3 * 3 + 3; ++j) dense[i][j] = i == j ? 2.0 + i : (i < j ? 1.5 : -0.25 * i);
  }
  const Model a = from_dense(dense);
  const Numbers x = random_numbers(12, false, 1);
  EXPECT_LT(distance(applied(L1Jacobi(to_crs(a), {1}), product(a, x)), x), 1e-6);
  EXPECT_GT(distance(applied(L1Jacobi(to_crs(a), {1, /*block_size=*/1}), product(a, x)), x), 0.1);
}

TEST(Smoothers, TheMappingOfAGpuCombinesAsThatOfACpuDoes) {
  using Device = Kokkos::DefaultExecutionSpace::device_type;
  Model a = times(Truss{40, 7}.assemble(), 64);
  for (std::int64_t column = 0; column < a.cols; ++column) a.add(column, 0.125);
  for (int row = 0; row < 20; ++row) a.end_row();
  for (int row = 0; row < 20; ++row, a.end_row()) a.add(row, 3);
  const auto crs = to_crs<CrsOf<float>>(a);
  std::vector<std::int64_t> all_rows(a.rows());
  std::iota(all_rows.begin(), all_rows.end(), 0);
  const detail::LevelMatrix level{detail::selected_rows(detail::canonical_input(crs, "test"), all_rows),
                                  Precision::half};

  const Numbers x = random_numbers(a.cols, false, 1), b = random_numbers(a.rows(), false, 2);
  const auto x_view = to_view<float>(x), b_view = to_view<float>(b);
  const auto check = [&](const auto& multiply) {
    const auto y = to_view<float>(Numbers(a.rows(), NAN));
    multiply({y.data(), x_view.data(), -0.5F, {b_view.data(), 2}, {b_view.data(), 1}});
    EXPECT_TRUE(Expected('N', -0.5, a, x, 3, b).matches(to_vector(y), epsilon<float>));
  };
  check(detail::DeviceOperator<float, Device>(level));
  for_each_kernel([&] { check(detail::NarrowOperator<float, Device>(level)); });
}

}  // namespace
}  // namespace pyknos::test
