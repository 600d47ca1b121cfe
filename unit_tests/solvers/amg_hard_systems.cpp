/// The multigrid's defaults on ordinary systems that are far from the model problems.
#include "solving.hpp"
#include "support/problems.hpp"

#include <gmock/gmock.h>

#include <numeric>
#include <random>

namespace pyknos::test {
namespace {

/// The iterations for a b, or 1000 if the solve fails.
template <class Solver>
int iterations_for(Solver&& solver, const Numbers& b, double tolerance = 1e-8) {
  const SolveResult result = solver.solve(to_view(b), to_view(Numbers(b.size())), {tolerance, 400});
  return result.converged() ? result.iterations : 1000;
}

/// A grid with squares of another conductivity.
Model with_islands(int side, int period, double contrast, bool is_held = true) {
  const auto is_inside = [=](int x, int y) {
    return x % period > 2 && y % period > 2 && (x / period + y / period) % 3 != 0;
  };
  const auto link = [=](int x, int y, int axis) {
    return is_inside(x, y) && is_inside(x + 1 - axis, y + axis) ? contrast : 1;
  };
  return Diffusion{side, side, link, 0, 0, is_held}.assemble();
}

TEST(AmgDefaults, NarrowLevelsCostFewIterationsAtAnyContrast) {
  AmgSolverOptions full;
  full.precisions = {Precision::full};
  for (const int period : {7, 23}) {
    for (const double contrast : {1e3, 1e4, 1e5, 1e6}) {
      const Model a = with_islands(110, period, contrast);
      const Numbers b = inexact_numbers(a.rows(), false, 1);
      const int exact = iterations_for(AmgSolver(to_crs(a), full), b, 1e-6);
      AmgSolver solver(to_crs(a));
      EXPECT_LE(exact, 40) << period << ' ' << contrast;
      EXPECT_LE(iterations_for(solver, b, 1e-6), std::max(1.2 * exact, exact + 2.0)) << period << ' ' << contrast;
      EXPECT_EQ(solver.method(), KrylovMethod::cg) << period << ' ' << contrast;
    }
  }
}

TEST(AmgDefaults, ASingularSystemWithIslandsIsSolvedByCg) {
  AmgSolverOptions cg;
  cg.method = KrylovMethod::cg;
  for (const int period : {11, 17, 23, 29}) {
    const Model a = with_islands(90, period, 1e4, /*is_held=*/false);
    Numbers b = inexact_numbers(a.rows(), false, 2);
    b = plus(b, -std::accumulate(b.begin(), b.end(), Number()) / static_cast<double>(b.size()), Numbers(b.size(), 1));
    EXPECT_LE(iterations_for(AmgSolver(to_crs(a), cg), b), 30) << period;
  }
}

/// Bilinear elements that are so many times as wide as they are high, held all around.
Model stretched_elements(int side, double aspect) {
  constexpr double stiffness[] = {2, -1}, mass[] = {4, 1};
  Model a{std::int64_t{side} * side};
  for (int node = 0; node < side * side; ++node, a.end_row()) {
    for (int k = 0; k < 9; ++k) {
      const int x = node % side + k % 3 - 1, y = node / side + k / 3 - 1, dx = std::abs(k % 3 - 1),
                dy = std::abs(k / 3 - 1);
      if (x >= 0 && x < side && y >= 0 && y < side)
        a.add(y * side + x, stiffness[dx] * mass[dy] / aspect + mass[dx] * stiffness[dy] * aspect);
    }
  }
  return a;
}

TEST(AmgDefaults, StretchedElementsTakeNoMoreIterations) {
  for (const double aspect : {1.0, 3.0, 0.05, 1000.0})
    EXPECT_LE(solve_by_amg(stretched_elements(70, aspect)).iterations, 25) << aspect;
}

TEST(AmgDefaults, RowsAndUnknownsMayHaveScalesOfTheirOwn) {
  for_precompiled<double, Kokkos::complex<double>>([](auto zero) {
    const Model a = Diffusion{70, 70}.assemble();
    const Numbers powers = inexact_numbers(a.rows(), false, 3);
    const int usual = solve_by_amg<decltype(zero)>(a).iterations;
    for (const int sides : {1, 2, 3}) {
      const auto scale = [&](std::int64_t i, int side) {
        return (sides & side) != 0 ? std::pow(20, powers[i].real()) : 1;
      };
      const Model scaled =
          changed(a, [&](auto row, auto column, Number value) { return scale(row, 1) * value * scale(column, 2); });
      EXPECT_LE(solve_by_amg<decltype(zero)>(scaled, {}, {}, 1e-3).iterations, 2 * usual) << sides;
    }
  });
}

TEST(AmgDefaults, TheLevelsOfARandomGraphStaySparse) {
  constexpr std::int64_t nodes = 20'000;
  std::mt19937 random(4);
  std::vector<std::vector<std::int64_t>> neighbours(nodes);
  for (std::int64_t edge = 0; edge < 5 * nodes; ++edge) {
    const auto from = edge % nodes, to = static_cast<std::int64_t>((from + 1 + random() % (nodes - 1)) % nodes);
    neighbours[from].push_back(to);
    neighbours[to].push_back(from);
  }
  Model a{nodes};
  for (std::int64_t node = 0; node < nodes; ++node, a.end_row()) {
    a.add(node, static_cast<double>(neighbours[node].size()) + 0.01);
    for (const std::int64_t other : neighbours[node]) a.add(other, -1);
  }
  const AmgSolution solution = solve_by_amg(a);
  std::int64_t entries = 0;
  for (const LevelInfo& level : solution.levels) entries += level.nnz;
  EXPECT_LE(entries, 3 * a.nnz());
  EXPECT_LE(solution.iterations, 30);
}

TEST(AmgDefaults, ConvectionIsSolvedWithOrWithoutUpwinding) {
  for (const int side : {129, 200})
    EXPECT_LE(solve_by_amg(Diffusion{side, side, nullptr, 40}.assemble()).iterations, 30) << side;
  // Central differences for a vortex, and for a flow that diffusion cannot damp.
  const auto central = [](int side, const std::function<double(double, double, int)>& velocity) {
    return changed(Diffusion{side, side}.assemble(), [&](auto row, auto column, Number value) {
      const std::int64_t x = row % side, y = row / side;
      if (row == column) return Number(4);
      const double speed =
          velocity(2.0 * x / (side - 1) - 1, 2.0 * y / (side - 1) - 1, std::abs(column - row) == 1 ? 0 : 1);
      return value + (column > row ? 0.5 : -0.5) * speed;
    });
  };
  const auto vortex = [](double x, double y, int axis) {
    return axis == 0 ? 2 * y * (1 - x * x) : -2 * x * (1 - y * y);
  };
  EXPECT_LE(solve_by_amg(central(100, vortex)).iterations, 40);
  EXPECT_LE(solve_by_amg(central(40, [](double, double, int axis) { return axis == 0 ? 20 : 0; })).iterations, 200);
}

TEST(AmgDefaults, CoordinatesAreMatchedToAnyLayoutOrRefused) {
  const Truss truss{70, 9};
  const Model a = truss.assemble();
  const std::vector<double> places = truss.places();
  const std::int64_t nodes = a.rows() / 2;
  std::vector<std::int64_t> apart(a.rows());
  for (std::int64_t row = 0; row < a.rows(); ++row) apart[row] = row % 2 * nodes + row / 2;
  const auto coordinates = [&](std::int64_t rows, int columns,
                               const std::function<std::int64_t(std::int64_t)>& node_of) {
    const Kokkos::View<double**, Kokkos::HostSpace> table("places", rows, columns);
    for (std::int64_t i = 0; i < 2 * rows; ++i) table(i / 2, i % 2) = places[2 * node_of(i / 2) + i % 2];
    return Coordinates(table);
  };
  const auto same = [](std::int64_t row) { return row; };
  const auto iterations = [](const Model& matrix, const Coordinates& given) {
    return solve_by_amg(matrix, {}, given, 1e-3).iterations;
  };
  const int usual = iterations(a, coordinates(nodes, 2, same));
  EXPECT_EQ(iterations(a, coordinates(nodes, 3, same)), usual);
  EXPECT_EQ(iterations(a, coordinates(2 * nodes, 2, [](std::int64_t row) { return row / 2; })), usual);
  EXPECT_NEAR(iterations(renumbered(a, apart), coordinates(nodes, 2, same)), usual, 2);
  EXPECT_NEAR(iterations(renumbered(a, apart), coordinates(2 * nodes, 3, [&](auto row) { return row % nodes; })), usual,
              2);

  Amg amg(to_crs(renumbered(a, apart)), coordinates(nodes, 2, same));
  const Model broken = changed(renumbered(a, apart), [](auto row, auto, Number value) { return row == 5 ? 0 : value; });
  EXPECT_THAT(error_of([&] { amg.update_values(to_crs(broken)); }), testing::HasSubstr("row 5 is missing"));
  const Coordinates shuffled = coordinates(nodes, 2, [&](std::int64_t row) { return row * 389 % nodes; });
  EXPECT_THAT(error_of([&] { iterations(a, shuffled); }), testing::HasSubstr("coordinates do not match the matrix"));
}

TEST(AmgDefaults, TwoLinesOfNodesAreNotTakenForTwoComponents) {
  const Truss truss{300, 2};
  const std::vector<double> places = truss.places();
  const Kokkos::View<const double**, Kokkos::LayoutRight, Kokkos::HostSpace> table(places.data(), 600, 2);
  const auto matrix = to_crs(truss.assemble());
  const Numbers b(1200, 1);
  EXPECT_LT(2 * iterations_for(AmgSolver(matrix, Coordinates(table)), b, 1e-4),
            iterations_for(AmgSolver(matrix), b, 1e-4));
}

TEST(AmgDefaults, NodesAreFoundWithoutStoredZeros) {
  // Each axis has springs along it and along the diagonals, so the two rows of a node have different columns.
  const Model grid = stretched_elements(30, 1);
  Model a{2 * grid.cols};
  for (std::int64_t row = 0; row < a.cols; ++row, a.end_row()) {
    for (std::int64_t i = grid.row_map[row / 2]; i < grid.row_map[row / 2 + 1]; ++i) {
      const std::int64_t distance = std::abs(grid.columns[i] - row / 2);
      a.add(2 * grid.columns[i] + row % 2, grid.values[i]);
      if (distance == 29 || distance == 31) a.add(2 * grid.columns[i] + 1 - row % 2, distance == 29 ? 0.5 : -0.5);
    }
  }
  EXPECT_EQ(solve_by_amg(a).levels[0].block_size, 2);
  Model wide{600};  // A scalar stencil of fourth order, in which pairs of rows reach the same pairs of columns.
  for (std::int64_t row = 0; row < wide.cols; ++row, wide.end_row()) {
    constexpr double weights[] = {31, -16, 1};
    for (std::int64_t column = std::max<std::int64_t>(row - 2, 0); column < std::min(row + 3, wide.cols); ++column)
      wide.add(column, weights[std::abs(column - row)]);
  }
  EXPECT_EQ(solve_by_amg(wide).levels[0].block_size, 1);
}

TEST(AmgDefaults, AnAutomaticMethodTurnsToGmresOnAnIndefiniteMatrix) {
  for_precompiled<double, float, Kokkos::complex<double>, Kokkos::complex<float>>([](auto zero) {
    const auto is_held = [](std::int64_t row) { return row % 30 == 0; };
    const Model a = changed(Diffusion{30, 30}.assemble(), [&](auto row, auto column, Number value) {
      return is_held(row) || is_held(column) ? Number(row == column ? 1 : 0) : -0.01 * value;
    });
    const AmgSolution solution = solve_by_amg<decltype(zero)>(a);
    EXPECT_EQ(solution.method, KrylovMethod::gmres);
    EXPECT_LE(solution.iterations, 30);
  });
}

TEST(AmgDefaults, UpdatesLeaveLevelsAndAMethodThatSuitTheNewMatrix) {
  const Model laplacian = Diffusion{60, 60}.assemble();
  const auto step = [&](double time) {
    return to_crs(changed(
        laplacian, [&](auto row, auto column, Number value) { return time * value + (row == column ? 1.0 : 0.0); }));
  };
  const Numbers b = inexact_numbers(laplacian.rows(), false, 5);
  AmgSolver stepping(step(1e-4));
  stepping.update_values(step(1e4));
  EXPECT_EQ(iterations_for(stepping, b), iterations_for(AmgSolver(step(1e4)), b));

  AmgSolver flowing(to_crs(Diffusion{60, 60, nullptr, 0.02}.assemble()));
  flowing.update_matrix(to_crs(laplacian));
  EXPECT_EQ(flowing.method(), KrylovMethod::gmres);
  EXPECT_LE(iterations_for(flowing, b), 40);
  flowing.update_values(to_crs(laplacian));
  EXPECT_EQ(flowing.method(), KrylovMethod::cg);
}

}  // namespace
}  // namespace pyknos::test
