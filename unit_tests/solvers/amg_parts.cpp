/// The parts of smoothed aggregation, each against a dense computation or a property that defines it.
#include "solvers/multigrid/convert.hpp"
#include "solvers/multigrid/prolongator.hpp"
#include "solvers/multigrid/symmetry.hpp"
#include "solving.hpp"
#include "support/problems.hpp"

#include <set>

namespace pyknos::test {
namespace {

namespace amg = detail::amg;

using HostNumber = detail::Complex<double>;
using Dense = std::vector<Numbers>;

template <class T>
amg::BlockMatrix<T> in_blocks(const Model& a, int height, int width, amg::Diagonal diagonal) {
  const auto crs = to_crs<CrsOf<std::conditional_t<detail::is_complex<T>, Kokkos::complex<double>, double>>>(a);
  return amg::to_blocks<T>(detail::Pattern(detail::canonical_input(crs, "test")), {height}, {width}, diagonal);
}

Dense dense_of(const Model& a) {
  Dense dense(a.rows(), Numbers(a.cols));
  for (std::int64_t row = 0; row < a.rows(); ++row) {
    for (std::int64_t i = a.row_map[row]; i < a.row_map[row + 1]; ++i) dense[row][a.columns[i]] += a.values[i];
  }
  return dense;
}

template <class T>
Dense dense_of(const amg::BlockMatrix<T>& a) {
  Dense dense(a.rows * a.height, Numbers(a.cols * a.width));
  for (std::int64_t node = 0; node < a.rows; ++node) {
    for (std::uint32_t k = 0; k < a[node].count; ++k) {
      const std::int64_t column = std::int64_t{a[node].columns()[k / a.area()]} * a.width + k % a.width;
      dense[node * a.height + k % a.area() / a.width][column] += convert<Number>(a[node].values[k]);
    }
  }
  return dense;
}

Dense dense_product(const Dense& a, const Dense& b) {
  Dense c(a.size(), Numbers(b[0].size()));
  for (std::size_t i = 0; i < a.size(); ++i) {
    for (std::size_t k = 0; k < b.size(); ++k) c[i] = plus(c[i], a[i][k], b[k]);
  }
  return c;
}

Dense dense_adjoint(const Dense& a) {
  Dense result(a[0].size(), Numbers(a.size()));
  for (std::size_t i = 0; i < a.size(); ++i) {
    for (std::size_t j = 0; j < result.size(); ++j) result[j][i] = std::conj(a[i][j]);
  }
  return result;
}

double dense_distance(const Dense& a, const Dense& b) {
  double most = a.size() == b.size() ? 0 : HUGE_VAL;
  for (std::size_t i = 0; i < std::min(a.size(), b.size()); ++i) most = std::max(most, distance(a[i], b[i]));
  return most;
}

/// About a fifth of its entries are stored, without regard to any blocks.
Model ragged(std::int64_t rows, std::int64_t cols, bool complex, std::uint64_t seed) {
  const Numbers values = inexact_numbers(rows * cols, complex, seed), chances = inexact_numbers(rows * cols, false, 9);
  Model a{cols};
  for (std::int64_t row = 0; row < rows; ++row, a.end_row()) {
    for (std::int64_t at = row * cols; at < (row + 1) * cols; ++at) {
      if (chances[at].real() > 0.6) a.add(at % cols, values[at]);
    }
  }
  return a;
}

template <class T>
void check_galerkin_product(int fine, int coarse) {
  const Model a = ragged(20 * fine, 20 * fine, detail::is_complex<T>, 1);
  const Model p = ragged(20 * fine, 7 * coarse, detail::is_complex<T>, 2);
  const auto blocks = in_blocks<T>(p, fine, coarse, amg::Diagonal::anywhere);
  const auto rap =
      amg::galerkin_product(amg::adjoint(blocks), in_blocks<T>(a, fine, fine, amg::Diagonal::first), blocks);
  const Dense expected = dense_product(dense_adjoint(dense_of(p)), dense_product(dense_of(a), dense_of(p)));
  EXPECT_LT(dense_distance(dense_of(rap), expected), 1e-12) << fine << " x " << coarse;
  for (std::int64_t node = 0; node < rap.rows; ++node) EXPECT_EQ(rap[node].columns()[0], node);
}

TEST(AmgParts, TheGalerkinProductIsTheDenseOneWithItsDiagonalFirst) {
  for (const auto& [fine, coarse] : {std::pair(1, 1), {2, 3}, {3, 3}, {3, 6}, {4, 4}, {6, 6}}) {
    check_galerkin_product<double>(fine, coarse);
    check_galerkin_product<HostNumber>(fine, coarse);
  }
}

/// D^-1/2 A D^-1/2, whose diagonal is 1.
Model with_unit_diagonal(Model a) {
  std::vector<double> roots(a.rows());
  const auto for_entries = [&](const auto& f) {
    for (std::int64_t row = 0; row < a.rows(); ++row) {
      for (std::int64_t i = a.row_map[row]; i < a.row_map[row + 1]; ++i) f(row, a.columns[i], a.values[i]);
    }
  };
  for_entries([&](auto row, auto column, Number value) { roots[row] += row == column ? std::sqrt(value.real()) : 0; });
  for_entries([&](auto row, auto column, Number& value) { value /= roots[row] * roots[column]; });
  return a;
}

/// Lists the nodes of each aggregate.
std::vector<std::set<std::int64_t>> members_of(const amg::Aggregates& aggregates) {
  std::vector<std::set<std::int64_t>> members(aggregates.count);
  for (std::int64_t node = 0; node < aggregates.of_node.size(); ++node) {
    if (aggregates.of_node[node] != amg::no_aggregate) members.at(aggregates.of_node[node]).insert(node);
  }
  return members;
}

bool is_connected(const Model& a, std::set<std::int64_t> nodes) {
  std::vector<std::int64_t> reached{nodes.extract(nodes.begin()).value()};
  for (std::size_t next = 0; next < reached.size(); ++next) {
    for (std::int64_t i = a.row_map[reached[next]]; i < a.row_map[reached[next] + 1]; ++i) {
      if (nodes.erase(a.columns[i]) != 0) reached.push_back(a.columns[i]);
    }
  }
  return nodes.empty();
}

TEST(AmgParts, SmallConnectedAggregatesCoverAllNodesButThoseOfDirichletRows) {
  // The grid spans several of the windows that threads work on.
  Model a = with_unit_diagonal(Diffusion{130, 130}.assemble());
  const auto is_dirichlet = [](std::int64_t row) { return row % 997 == 0; };
  for (std::int64_t row = 0; row < a.rows(); ++row) {
    for (std::int64_t i = a.row_map[row]; i < a.row_map[row + 1]; ++i) {
      if (is_dirichlet(row) && a.columns[i] != row) a.values[i] = 0;
    }
  }
  const auto blocks = in_blocks<double>(a, 1, 1, amg::Diagonal::first);
  ASSERT_TRUE(amg::zero_dirichlet_columns(blocks));
  const amg::Aggregates aggregates = amg::aggregate(blocks, 0.2);
  for (std::int64_t node = 0; node < a.rows(); ++node)
    ASSERT_EQ(aggregates.of_node[node] == amg::no_aggregate, is_dirichlet(node)) << node;
  for (const std::set<std::int64_t>& members : members_of(aggregates)) {
    ASSERT_FALSE(members.empty());
    ASSERT_LE(members.size(), 13U);  // So many nodes are within two steps of a root.
    ASSERT_TRUE(is_connected(a, members)) << *members.begin();
  }
  EXPECT_LT(5 * aggregates.count, a.rows());
}

TEST(AmgParts, AggregatesCrossNoWeakCoupling) {
  const Model a =
      with_unit_diagonal(Diffusion{30, 30, [](int, int, int axis) { return axis == 0 ? 1 : 1e-3; }}.assemble());
  const auto members = members_of(amg::aggregate(in_blocks<double>(a, 1, 1, amg::Diagonal::first), 0.2));
  EXPECT_GE(members.size(), 30U * 30 / 4);
  for (const std::set<std::int64_t>& nodes : members) ASSERT_EQ(*nodes.begin() / 30, *nodes.rbegin() / 30);
}

/// A matrix with a unit diagonal and `count` unknowns per node, and as many vectors B with A B = 0.
struct NullSpaceProblem {
  static constexpr int side = 12;

  explicit NullSpaceProblem(int count) {
    const Model graph = Diffusion{side, side, nullptr, 0, 0, /*is_held=*/false}.assemble();
    const Numbers sizes = inexact_numbers(graph.rows() * count, false, 3);
    // Unknown k of each node is coupled only to unknown k of its neighbours, and vector k is positive there.
    b = Dense(graph.rows() * count, Numbers(count));
    for (std::size_t row = 0; row < b.size(); ++row) b[row][row % count] = 2.0 + sizes[row];
    a = Model{graph.rows() * count};
    for (std::int64_t row = 0; row < a.cols; ++row, a.end_row()) {
      const std::int64_t node = row / count, k = row % count;
      const auto degree = static_cast<double>(graph.row_map[node + 1] - graph.row_map[node] - 1);
      for (std::int64_t i = graph.row_map[node]; i < graph.row_map[node + 1]; ++i) {
        const std::int64_t column = graph.columns[i] * count + k;
        a.add(column, column == row ? 1.0 : -b[row][k] / b[column][k] / degree);
      }
    }
    // Mixing the vectors keeps their span, and fills their blocks.
    for (Numbers& row : b) std::partial_sum(row.begin(), row.end(), row.begin());
  }

  Model a;
  Dense b;
};

TEST(AmgParts, TheProlongatorReproducesTheNullVectorsHoweverItIsSmoothedAndFiltered) {
  for (const int count : {1, 2, 3}) {
    const NullSpaceProblem problem(count);
    ASSERT_LT(dense_distance(dense_product(dense_of(problem.a), problem.b), Dense(problem.b.size(), Numbers(count))),
              1e-14);
    const auto a = in_blocks<double>(problem.a, count, count, amg::Diagonal::first);
    const amg::NearNullVectors<double> fine{detail::HostArray<double>(a.rows * count * count), count};
    for (std::int64_t i = 0; i < fine.values.size(); ++i) fine.values[i] = problem.b[i / count][i % count].real();
    const amg::Aggregates aggregates = amg::aggregate(a, 0.2);
    const amg::Prolongation<double> prolongation(a, aggregates, fine);
    Dense coarse(aggregates.count * count, Numbers(count));
    for (std::size_t i = 0; i < coarse.size() * count; ++i)
      coarse[i / count][i % count] = prolongation.coarse.values[i];

    const Dense tentative = dense_of(prolongation.smoothed(0, 0));
    Dense identity(coarse.size(), Numbers(coarse.size()));
    for (std::size_t i = 0; i < identity.size(); ++i) identity[i][i] = 1;
    EXPECT_LT(dense_distance(dense_product(dense_adjoint(tentative), tentative), identity), 1e-13);
    Dense smoothed = dense_product(dense_of(problem.a), tentative);
    for (std::size_t i = 0; i < smoothed.size(); ++i) smoothed[i] = plus(tentative[i], -0.7, smoothed[i]);
    EXPECT_LT(dense_distance(dense_of(prolongation.smoothed(0.7, 0)), smoothed), 1e-13);
    EXPECT_LT(prolongation.smoothed(0.7, 0.2).blocks(), prolongation.smoothed(0.7, 0).blocks());
    for (const double drop_tolerance : {0.0, 0.2})
      EXPECT_LT(dense_distance(dense_product(dense_of(prolongation.smoothed(0.7, drop_tolerance)), coarse), problem.b),
                1e-13);
  }
}

TEST(AmgParts, TheCycleVisitsEachLevelAsOftenAsItsIndexSays) {
  using Level = detail::CycleLevel<double, Kokkos::DefaultExecutionSpace::device_type>;
  std::string calls;
  std::vector<Level> levels(3);
  for (int depth = 0; depth < 3; ++depth) {
    const auto record = [&calls, depth](char what) {
      return [&calls, depth, what](const detail::FusedStep<double>&) { calls += what + std::to_string(depth) + ' '; };
    };
    levels[depth].allocate(1);
    levels[depth].a = record('A');
    levels[depth].p = record('P');
    levels[depth].r = record('R');
    levels[depth].before = depth < 2 ? Level::richardson({1, 1}) : Level::multiply_by_inverse;
    if (depth < 2) levels[depth].after = Level::richardson({1});
  }
  // The first step from zero needs no product, and the residual needs one.
  detail::run_cycle(levels);
  EXPECT_EQ(std::exchange(calls, ""), "A0 A0 R0 A1 A1 R1 A2 P1 A1 P0 A0 ");
  levels[0].cycle_index = 2;
  detail::run_cycle(levels);
  EXPECT_EQ(calls, "A0 A0 R0 A1 A1 R1 A2 P1 A1 A1 A1 A1 R1 A2 P1 A1 P0 A0 ");
}

TEST(AmgParts, OnlyTheSecondAndThirdLevelsVisitACheapNextLevelTwiceAndNeverTheCoarsest) {
  const auto indices = [](const Model& a, int direct_rows) {
    AmgOptions options;
    options.direct_rows = direct_rows;
    detail::HostLevels host;
    detail::plan_amg(detail::canonical_input(to_crs(a), "test"), {}, options, host, nullptr);
    std::vector<int> all;
    all.reserve(host.levels.size());
    for (const detail::HostLevel& level : host.levels) all.push_back(level.cycle_index);
    return all;
  };
  // A grid's levels shrink about six times or more, and those of a chain only three times.
  EXPECT_EQ(indices(Diffusion{200, 200}.assemble(), 10), (std::vector{1, 2, 2, 1, 1, 1}));
  EXPECT_EQ(indices(Diffusion{200, 200}.assemble(), 200), (std::vector{1, 2, 1, 1}));
  EXPECT_EQ(indices(chain(Numbers(2430, 2)), 40), (std::vector{1, 1, 1, 1, 1}));
}

TEST(AmgParts, AnUpdateWithTheSameValuesGivesTheSameBits) {
  const auto varying = [](int x, int y, int) { return 2 + std::sin(x * y); };
  for (const Model& a : {scattered(Diffusion{70, 70, varying}.assemble()), Diffusion{50, 50, varying, 3}.assemble(),
                         Truss{60, 9}.assemble()}) {
    const auto r = to_view(inexact_numbers(a.rows(), false, 1));
    const auto applied = [&](const auto& amg) {
      auto z = to_view(Numbers(a.rows()));
      amg(r, z);
      return z;
    };
    Amg amg(to_crs(a));
    const auto first = applied(amg);
    amg.update_values(to_crs(times(a, 3)));
    EXPECT_FALSE(same_bits(applied(amg), first));
    amg.update_values(to_crs(a));
    EXPECT_TRUE(same_bits(applied(amg), first));
  }
}

TEST(AmgParts, ATinyDiagonalHidesNoConvectionInOtherRows) {
  Model a = Diffusion{20, 20, nullptr, 0.1}.assemble();
  for (const std::int64_t row : {a.cols, a.cols + 1}) {
    for (const std::int64_t column : {a.cols, a.cols + 1}) a.add(column, row == column ? 1e-14 : 1);
    a.end_row();
  }
  a.cols += 2;
  EXPECT_FALSE(amg::is_hermitian(in_blocks<double>(a, 2, 2, amg::Diagonal::first), detail::ScalarKind::real64));
}

TEST(AmgParts, ConvectionIsSeenOnAGridWhoseSideIsAPowerOfTwo) {
  // Every 32nd row of this grid is on a Dirichlet boundary, where an even sample of 512 rows would see no convection.
  Model a = Diffusion{32, 512, nullptr, 10}.assemble();
  for (std::int64_t row = 0; row < a.rows(); row += 32) {
    for (std::int64_t i = a.row_map[row]; i < a.row_map[row + 1]; ++i) a.values[i] = a.columns[i] == row ? 1 : 0;
  }
  const auto blocks = in_blocks<double>(with_unit_diagonal(a), 1, 1, amg::Diagonal::first);
  amg::zero_dirichlet_columns(blocks);
  EXPECT_FALSE(amg::is_hermitian(blocks, detail::ScalarKind::real64));
  EXPECT_GT(amg::sample_parts(blocks).skew_ratio, 0.2);
}

}  // namespace
}  // namespace pyknos::test
