/// Smoothed aggregation.
#include "solving.hpp"
#include "support/problems.hpp"
#include "support/shared_data.hpp"
#include "support/tools.hpp"

#include <pyknos/io/read.hpp>

#include <gmock/gmock.h>

namespace pyknos::test {
namespace {

using testing::HasSubstr;

/// For a b of ones, whose solution is smooth.
template <class Preconditioner>
int iterations_with(const Model& a, const Preconditioner& preconditioner, const Options& format = {}) {
  const Numbers b(a.rows(), 1);
  const auto x = to_view(Numbers(a.rows()));
  const SolveResult result = Cg(compress(to_crs(a), format)).solve(to_view(b), x, preconditioner, {1e-6, 3000});
  EXPECT_TRUE(result.converged());
  EXPECT_LT(distance(product(a, to_vector(x)), b), 1e-6 * std::sqrt(a.rows()));
  return result.iterations;
}

std::size_t bytes_of(const AmgSolution& solution) {
  std::size_t sum = 0;
  for (const LevelInfo& level : solution.levels) sum += level.bytes;
  return sum;
}

TEST(Amg, SolvesDefiniteSystemsOfEitherSignInEveryScalarTypeAndKernel) {
  for_precompiled<double, float, Kokkos::complex<double>, Kokkos::complex<float>>([](auto zero) {
    using Scalar = decltype(zero);
    const Model a = scattered(Diffusion{40, 30, nullptr, 0, detail::is_complex<Scalar> ? 0.01 : 0}.assemble());
    for_each_kernel([&] {
      for (const double sign : {1, -1}) {
        const AmgSolution solution = solve_by_amg<Scalar>(times(a, sign));
        EXPECT_LE(solution.iterations, 20);
        EXPECT_EQ(solution.method, KrylovMethod::cg);
        EXPECT_EQ(solution.levels.front().precision, Precision::half);
        EXPECT_TRUE(solution.levels.back().is_direct);
      }
    });
  });
}

TEST(Amg, IterationsHardlyGrowWithTheMesh) {
  const auto iterations = [](int side) {
    const Model a = Diffusion{side, side}.assemble();
    return iterations_with(a, Amg(to_crs(a)));
  };
  EXPECT_LE(iterations(160), 1.5 * iterations(40));
}

TEST(Amg, ServesAMatrixInAnyInnerOrder) {
  const Model a = scattered(Diffusion{150, 150}.assemble());
  const Amg amg(to_crs(a));
  ASSERT_TRUE(encoding_of(compress(to_crs(a), {Format::domains})).is_reordered());
  const int in_users_order = iterations_with(a, amg, {Format::csr});
  EXPECT_LE(in_users_order, 14);
  EXPECT_EQ(iterations_with(a, amg, {Format::domains}), in_users_order);
  EXPECT_EQ(iterations_with(a, [&](const auto& r, const auto& z) { amg(r, z); }), in_users_order);
}

TEST(Amg, FollowsAnisotropyByItsThreshold) {
  const Model a = Diffusion{60, 60, [](int, int, int axis) { return axis == 0 ? 1 : 1e-3; }}.assemble();
  AmgOptions blind;
  blind.strength = 0;
  EXPECT_LT(3 * iterations_with(a, Amg(to_crs(a))), iterations_with(a, Amg(to_crs(a), blind)));
}

TEST(Amg, TakesRigidMotionsFromCoordinatesOrAsVectors) {
  const Truss truss{60, 6};
  const Model a = truss.assemble();
  const std::vector<double> places = truss.places();
  std::vector<double> motions;
  for (std::size_t i = 0; i < places.size(); i += 2)
    motions.insert(motions.end(), {1, 0, -1e6 - places[i + 1], 0, 1, places[i] - 1e6});
  using Table = Kokkos::View<double**, Kokkos::LayoutRight>;
  const auto flat_places = to_view(places), flat_motions = to_view(motions);
  AmgOptions options;
  options.direct_rows = 30;
  const Amg plain(to_crs(a), options);
  const Amg by_places(to_crs(a), Coordinates(Table(flat_places.data(), a.rows() / 2, 2)), options);
  const Amg by_vectors(to_crs(a), NearNull(Table(flat_motions.data(), a.rows(), 3)), options);
  EXPECT_EQ(plain.levels()[0].block_size, 2);
  EXPECT_EQ(by_places.levels()[1].block_size, 3);
  const int iterations = iterations_with(a, by_places);
  EXPECT_LT(1.5 * iterations, iterations_with(a, plain));
  EXPECT_NEAR(iterations_with(a, by_vectors), iterations, 1);
}

TEST(Amg, SolvesConvectionOfAnyStrength) {
  for (const double wind : {0.01, 1.0, 1000.0}) {
    const AmgSolution solution = solve_by_amg(scattered(Diffusion{50, 50, nullptr, wind}.assemble()));
    EXPECT_EQ(solution.method, KrylovMethod::gmres);
    EXPECT_LE(solution.iterations, 30) << wind;
  }
}

TEST(Amg, SolvesConvectionThatIsLocalOrNotUpwinded) {
  const Model still = Diffusion{70, 70}.assemble(), windy = Diffusion{70, 70, nullptr, 10}.assemble();
  Model jet = still, central = still;
  for (std::int64_t row = 0; row < still.rows(); ++row) {
    for (std::int64_t i = still.row_map[row]; i < still.row_map[row + 1]; ++i) {
      if (row / 70 >= 30 && row / 70 < 36) jet.values[i] = windy.values[i];
      if (const auto offset = static_cast<double>(still.columns[i] - row); std::abs(offset) == 1)
        central.values[i] += 1.5 * offset;
      if (still.columns[i] == row && row % 70 == 69) central.values[i] += 1;
    }
  }
  for (const Model& a : {jet, central}) EXPECT_LE(solve_by_amg(a).iterations, 60);
}

TEST(Amg, TakesADirichletRowOfAnyScaleBesideItsColumn) {
  const auto iterations = [](double stiffness) {
    Model a = times(Diffusion{50, 50, nullptr, 0, 0, /*is_held=*/false}.assemble(), stiffness);
    for (std::int64_t i = 0; i < a.row_map[1]; ++i) a.values[i] = a.columns[i] == 0 ? 1 : 0;
    return solve_by_amg(a).iterations;
  };
  EXPECT_NEAR(iterations(2e11), iterations(1), 2);
}

TEST(Amg, StaysSparseBesideADenseRow) {
  constexpr int n = 3000;
  const Model band = chain(Numbers(n, 3));
  Model a{n + 1};
  for (std::int64_t row = 0; row < n; ++row, a.end_row()) {
    for (std::int64_t i = band.row_map[row]; i < band.row_map[row + 1]; ++i) a.add(band.columns[i], band.values[i]);
    a.add(n, -1.0 / n);
  }
  for (std::int64_t column = 0; column <= n; ++column) a.add(column, (column < n ? -1.0 : 2.0) / n);
  a.end_row();
  EXPECT_LT(solve_by_amg(a, {}, {}, /*accuracy=*/1e-4).levels.at(1).nnz, a.nnz());
}

TEST(Amg, SolvesASingularSystemWhoseRightHandSideIsConsistent) {
  for (const int side : {5, 50}) {
    const Model a = Diffusion{side, side, nullptr, 0, 0, /*is_held=*/false}.assemble();
    const AmgSolution solution = solve_by_amg(a, {}, {}, /*accuracy=*/10);
    EXPECT_LE(solution.iterations, 20);
    EXPECT_LT(distance(product(a, solution.x), product(a, random_numbers(a.rows(), false, 1))), 1e-8);
  }
}

TEST(Amg, IsTheSameAtAnyScaleAndLeavesPenaltyRowsToItsSmoother) {
  Model a = Diffusion{30, 30}.assemble();
  const int usual = solve_by_amg(a).iterations;
  for (const int power : {-1000, -200, 200, 1019})
    EXPECT_NEAR(solve_by_amg(times(a, std::ldexp(1, power))).iterations, usual, 1);
  for (std::int64_t row = 0; row < a.rows(); row += 31)
    a.values[std::find(&a.columns[a.row_map[row]], &a.columns.back(), row) - a.columns.data()] = 1e30;
  EXPECT_LE(solve_by_amg(a).iterations, 2 * usual);
}

TEST(Amg, WidensTheLevelsThatRoundingWouldSpoil) {
  const auto island = [](double contrast) {
    return Diffusion{40, 40,
                     [contrast](int x, int y, int) {
                       return x > 10 && x < 30 && y > 10 && y < 30 ? contrast * (1 + 0.1 * std::sin(x * y)) : 1;
                     }}
        .assemble();
  };
  EXPECT_EQ(Amg(to_crs(island(10))).levels()[0].precision, Precision::half);
  const Model a = island(1e7);
  const auto iterations = [&](Precision precision) {
    AmgOptions options;
    options.precisions = {precision};
    const Amg amg(to_crs(a), options);
    EXPECT_EQ(amg.levels()[0].precision == Precision::half, precision == Precision::half);
    const auto x = to_view(Numbers(a.rows()));
    const SolveResult result = Cg(compress(to_crs(a))).solve(to_view(Numbers(a.rows(), 1)), x, amg, {1e-5, 200});
    return result.converged() ? result.iterations : 200;
  };
  EXPECT_LE(iterations(Precision::automatic), iterations(Precision::full) + 2);
  EXPECT_GT(iterations(Precision::half), iterations(Precision::full) + 2);
}

TEST(Amg, HalvesTakeFewBytesAndFewMoreIterations) {
  const Model a = Diffusion{80, 80, [](int x, int y, int) { return 2 + std::sin(x * y); }}.assemble();
  AmgSolverOptions plain, mixed;
  plain.format = {Format::csr};
  mixed.precisions = {Precision::half, Precision::single, Precision::full};
  const AmgSolution narrow = solve_by_amg(a), control = solve_by_amg(a, plain), each = solve_by_amg(a, mixed);
  EXPECT_LT(2 * bytes_of(narrow), bytes_of(control));
  EXPECT_LE(narrow.iterations, control.iterations + 1);
  EXPECT_LE(each.iterations, control.iterations + 1);
  EXPECT_EQ(each.levels[1].precision, Precision::single);
  EXPECT_EQ(each.levels.back().precision, Precision::full);
}

TEST(Amg, UpdatesItsValuesOrStaysAsItWas) {
  const Model before = scattered(Diffusion{40, 40}.assemble());
  const Model after =
      times(scattered(Diffusion{40, 40, [](int x, int y, int) { return 1 + 0.1 * x * y; }}.assemble()), 1e6);
  Amg amg(to_crs(before));
  const Amg copy = amg;
  const int stale = iterations_with(after, amg), fresh = iterations_with(after, Amg(to_crs(after)));
  amg.update_values(to_crs(after));
  EXPECT_THAT(error_of([&] { amg.update_values(to_crs(Diffusion{40, 40}.assemble())); }), HasSubstr("another pattern"));
  EXPECT_THAT(error_of([&] { amg.update_values(to_crs(times(after, 0))); }), HasSubstr("missing or zero"));
  EXPECT_LE(iterations_with(after, copy), fresh + 2);
  EXPECT_GT(stale, 2 * fresh);

  AmgSolver solver(to_crs(before));
  const auto solve = [&] {
    const Numbers wanted = random_numbers(after.rows(), false, 1);
    const auto x = to_view(Numbers(after.rows()));
    const int iterations = solver.solve(to_view(product(after, wanted)), x, {1e-12}).iterations;
    EXPECT_LT(distance(to_vector(x), wanted), 1e-6);
    return iterations;
  };
  solver.update_matrix(to_crs(after));
  const int with_old_levels = solve();
  solver.update_values(to_crs(after));
  EXPECT_LT(2 * solve(), with_old_levels);
}

TEST(Amg, ItsSolverPermutesEachVectorOnceAndStartsFromX) {
  const Model a = scattered(Diffusion{40, 40}.assemble());
  AmgSolver solver(to_crs(a));
  const Kokkos::View<double**, Kokkos::LayoutRight> b("b", a.rows(), 2), x("x", a.rows(), 2);
  Kokkos::deep_copy(b, 1);
  const Events events = events_of([&] { EXPECT_GT(solver.solve(b, x).columns.at(1).iterations, 5); });
  // Each launch takes both columns.
  EXPECT_EQ(std::count(events.launches.begin(), events.launches.end(), "pyknos::copy_column"), 3);
  EXPECT_LE(relative_residual(compress(to_crs(a)), b, x), 1e-8);
  EXPECT_EQ(solver.solve(b, x).iterations, 0);
}

TEST(Amg, TakesMatricesWithNothingToCoarsen) {
  Model diagonal{500};
  for (std::int64_t row = 0; row < diagonal.cols; ++row, diagonal.end_row()) diagonal.add(row, 1.0 + row);
  for (const Model& a : {Model(), chain({3}), diagonal}) {
    const AmgSolution solution = solve_by_amg(a);
    EXPECT_EQ(solution.levels.size(), 1U);
    EXPECT_LE(solution.iterations, 2);
  }
}

TEST(Amg, NamesWhatIsWrongWithItsInput) {
  const auto error = [](const Model& a, const detail::NearNullInput& near_null = {}, const AmgOptions& options = {}) {
    return error_of([&] { const Amg amg(to_crs(a), near_null, options); });
  };
  const Model a = chain({2, 2, 2, 2, 2, 2});
  const auto with = [&](const std::function<void(AmgOptions&)>& change) {
    AmgOptions options;
    change(options);
    return error(a, {}, options);
  };
  EXPECT_THAT(error(from_dense({{1, 2}})), HasSubstr("1 x 2, but must be square"));
  EXPECT_THAT(error(from_dense({{1, 2}, {3, 0}})), HasSubstr("row 1 is missing or zero"));
  EXPECT_THAT(error(chain({2, 2, HUGE_VAL})), HasSubstr("row 2 has a NaN or an infinity"));
  EXPECT_THAT(error(a, Coordinates(Kokkos::View<double**>("places", 4, 3))), HasSubstr("coordinates are 4 x 3"));
  EXPECT_THAT(error(a, NearNull(Kokkos::View<double*>("vector", 5))), HasSubstr("5 x 1, but must have 6 rows"));
  EXPECT_THAT(error(a, NearNull(to_view(Numbers(6, NAN)))), HasSubstr("hold a NaN"));
  EXPECT_THAT(with([](AmgOptions& o) { o.block_size = 4; }), HasSubstr("not a multiple of the block size, 4"));
  EXPECT_THAT(with([](AmgOptions& o) { o.strength = 2; }), HasSubstr("strength is 2"));
  EXPECT_THAT(with([](AmgOptions& o) { o.steps = 17; }), HasSubstr("steps is 17"));
  EXPECT_THAT(error_of([&] { iterations_with(chain({2, 2}), Amg(to_crs(a))); }), HasSubstr("vectors have 2 elements"));
}

TEST(Amg, SolvesTheSharedMatricesThatJacobiSolves) {
  PYKNOS_NEED_SHARED_DATA();
  for (const char* name : {"bcsstk16", "bcsstk18", "bcsstk28", "s1rmq4m1"}) {
    SCOPED_TRACE(name);
    const auto crs = read_matrix<CrsOf<>>(shared_matrix(name));
    const int iterations = iterations_with(to_model(crs), Amg(crs));
    const auto matrix = compress(crs);
    const auto x = to_view(Numbers(crs.numRows()));
    EXPECT_FALSE(
        Cg(matrix).solve(to_view(Numbers(x.size(), 1)), x, Jacobi(matrix), {1e-6, 2 * iterations}).converged());
  }
}

}  // namespace
}  // namespace pyknos::test
