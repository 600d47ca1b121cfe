/// The graph layer, against plain serial algorithms.
#include "support/meshes.hpp"
#include "support/problems.hpp"
#include "support/views.hpp"

#include <pyknos/graph/detail/colouring.hpp>
#include <pyknos/graph/detail/level_sets.hpp>
#include <pyknos/graph/detail/orderings.hpp>
#include <pyknos/graph/detail/sample.hpp>

#include <set>

namespace pyknos::test {
namespace {

using Indices = std::vector<std::int64_t>;

detail::Pattern pattern_of(const Model& a) { return detail::Pattern(detail::canonical_input(to_crs(a), "test")); }

template <class F>
void for_each_coupling(const Model& a, const F& f) {
  for (std::int64_t row = 0; row < a.rows(); ++row) {
    for (std::int64_t i = a.row_map[row]; i < a.row_map[row + 1]; ++i) {
      if (a.columns[i] != row && a.columns[i] < a.rows()) f(row, a.columns[i]);
    }
  }
}

TEST(Sample, HasAPlaceInEachStretchAndIsOutOfStepWithAnyGrid) {
  for (const std::int64_t side : {8, 16, 32, 64, 100, 128, 255, 256, 257, 512, 1024}) {
    const std::int64_t size = side * side * 16;
    const Indices places = detail::sample_places(256, size);
    ASSERT_EQ(places.size(), 256U);
    std::set<std::int64_t> columns;
    for (std::int64_t i = 0; i < 256; ++i) {
      EXPECT_TRUE(places[i] >= size * i / 256 && places[i] < size * (i + 1) / 256) << side << ' ' << i;
      columns.insert(places[i] % side);
    }
    EXPECT_GT(2 * static_cast<std::int64_t>(columns.size()), std::min<std::int64_t>(side, 256)) << side;
  }
  EXPECT_EQ(detail::sample_places(256, 3), (Indices{0, 1, 2}));
  EXPECT_EQ(detail::sample_places(256, 0), Indices());
}

TEST(Sample, TakesRowsByTheirEntries) {
  Model a{900};
  for (int row = 0; row < 500; ++row, a.end_row()) {
    for (int column = 0; column < (row == 400 ? 900 : (row < 100 ? 1 : 0)); ++column) a.add(column, 1);
  }
  const Indices rows = detail::sample_rows(pattern_of(a).input, 10);
  EXPECT_LT(rows.at(0), 100);
  EXPECT_EQ(std::count(rows.begin(), rows.end(), 400), 9);
}

/// The matrix without its first row and column.
Model without_first_unknown(const Model& a) {
  Model rest{a.cols - 1};
  for (std::int64_t row = 1; row < a.rows(); ++row, rest.end_row()) {
    for (std::int64_t i = a.row_map[row]; i < a.row_map[row + 1]; ++i) {
      if (a.columns[i] > 0) rest.add(a.columns[i] - 1, a.values[i]);
    }
  }
  return rest;
}

TEST(Blocks, HaveTheSizeOfANodeOrOfItsLargestDivisorThatIsAllowed) {
  const auto size = [](const Model& a, int most, detail::Alignment alignment) {
    return detail::find_block_size(pattern_of(a).input, most, alignment).size;
  };
  for (const auto alignment : {detail::Alignment::any, detail::Alignment::strict}) {
    for (const int unknowns : {1, 2, 3, 5, 6, 8})
      EXPECT_EQ(size(Mesh{12, unknowns}.assemble(), 8, alignment), unknowns);
    EXPECT_EQ(size(Mesh{6, 12}.assemble(), 8, alignment), 6);
    EXPECT_EQ(size(Model(), 8, alignment), 1);
  }
  const Model shifted = without_first_unknown(without_first_unknown(Mesh{12, 4}.assemble()));
  EXPECT_EQ(size(shifted, 8, detail::Alignment::any), 4);
  EXPECT_EQ(size(shifted, 8, detail::Alignment::strict), 2);
}

TEST(Blocks, AreNotHiddenByAFewDenseRowsNorByNodesThatAreHeldInOneDirection) {
  const Model mesh = Mesh{30, 6}.assemble();
  Model a{mesh.cols};
  for (std::int64_t row = 0; row < mesh.rows(); ++row, a.end_row()) {
    const bool is_held = row % 24 == 7, is_dense = row % 120 == 0;
    for (std::int64_t column = 0; column < mesh.cols && is_dense; ++column) a.add(column, 1);
    for (std::int64_t i = mesh.row_map[row]; i < mesh.row_map[row + 1] && !is_dense; ++i) {
      if (!is_held || mesh.columns[i] == row) a.add(mesh.columns[i], 1);
    }
  }
  EXPECT_EQ(detail::local_order(pattern_of(a)).block_size, 6);
}

/// The textbook search from some seeds. Returns the rows in the order of their visits, and sets the seed of each.
Indices serial_search(const Model& a, Indices queue, Indices& seed_of) {
  for (std::size_t i = 0; i < queue.size(); ++i) seed_of[queue[i]] = static_cast<std::int64_t>(i);
  for (std::size_t next = 0; next < queue.size(); ++next) {
    std::set<std::int64_t> neighbours(&a.columns[a.row_map[queue[next]]],
                                      a.columns.data() + a.row_map[queue[next] + 1]);
    for (const std::int64_t other : neighbours) {
      if (seed_of[other] >= 0) continue;
      seed_of[other] = seed_of[queue[next]];
      queue.push_back(other);
    }
  }
  return queue;
}

TEST(Orderings, AScatteredMatrixGetsTheOrderOfASerialSearchAndALocalOneKeepsItsOwn) {
  const Model grid = Diffusion{400, 400}.assemble(), a = scattered(grid);  // Threads share its wider frontiers.
  EXPECT_TRUE(detail::local_order(pattern_of(grid)).rows().is_identity());
  Indices seed_of(a.rows(), -1);
  const Indices expected = serial_search(a, {0}, seed_of);
  const detail::Permutation order = detail::local_order(pattern_of(a)).rows();
  ASSERT_EQ(order.size(), a.rows());
  for (std::int64_t i = 0; i < a.rows(); ++i) {
    ASSERT_EQ(order.user(i), expected[i]) << i;
    ASSERT_EQ(order.inner(expected[i]), i);
  }
}

TEST(Orderings, KeepNodesTogether) {
  const detail::Permutation order = detail::local_order(pattern_of(Mesh{60, 3}.assemble())).rows();
  ASSERT_EQ(order.size(), 60 * 60 * 3);
  std::set<std::int64_t> seen;
  for (std::int64_t i = 0; i < order.size(); ++i) {
    ASSERT_EQ(order.user(i), order.user(i - i % 3) / 3 * 3 + i % 3);
    ASSERT_TRUE(seen.insert(order.user(i)).second);
  }
}

TEST(Orderings, ACellHasTheRowsThatAreNearestToItsSeed) {
  const Model a = scattered(Diffusion{200, 200}.assemble());
  const detail::Cells cells = detail::grow_cells(pattern_of(a), detail::Nodes(), 400);
  Indices seed_of(a.rows(), -1);
  serial_search(a, detail::sample_places(100, a.rows()), seed_of);
  ASSERT_EQ(cells.starts.size(), 102U);
  EXPECT_EQ(cells.starts[100], a.rows());
  for (std::int64_t cell = 0; cell < 100; ++cell) {
    for (std::int64_t i = cells.starts[cell]; i < cells.starts[cell + 1]; ++i)
      ASSERT_EQ(seed_of[cells.order.user(i)], cell);
  }
}

TEST(Colouring, IsGreedyAndTakesEdgesInEitherDirection) {
  const detail::Colours colours = detail::colour_graph(5, [](const auto& edge) {
    for (const auto& [a, b] : {std::pair(0, 1), {2, 1}, {0, 2}, {2, 0}, {3, 3}, {4, 3}}) edge(a, b);
  });
  EXPECT_EQ(colours, (detail::Colours{{0, 3}, {1, 4}, {2}}));
}

/// The set of each of the user's rows.
Indices sets_of(const detail::LevelSets& sets) {
  Indices set_of(sets.order.size(), -1);
  for (std::size_t set = 0; set + 1 < sets.starts.size(); ++set) {
    for (std::int64_t i = sets.starts[set]; i < sets.starts[set + 1]; ++i) set_of[sets.order.user(i)] = set;
  }
  return set_of;
}

TEST(LevelSets, OfAGridAreItsAntidiagonals) {
  const Indices set_of = sets_of(detail::find_level_sets(pattern_of(Diffusion{9, 7}.assemble()), {}, {}, 1000));
  ASSERT_EQ(set_of.size(), 63U);
  for (std::int64_t row = 0; row < 63; ++row) EXPECT_EQ(set_of[row], row % 9 + row / 9);
}

TEST(LevelSets, KeepTheSweepsOrderOfAnyTwoRowsThatShareAnEntry) {
  Mesh mesh{60};
  mesh.has_boundaries = true;  // So its pattern is not symmetric, and it has ghost columns.
  const Model a = mesh.assemble();
  const detail::Pattern pattern = pattern_of(a);
  const detail::Permutation local = detail::local_order(pattern).rows();
  ASSERT_FALSE(local.is_identity());
  const auto check = [&](const detail::Permutation& sweep, const Indices& cuts) {
    const Indices set_of = sets_of(detail::find_level_sets(pattern, sweep, local, 500, cuts));
    for_each_coupling(a, [&](std::int64_t row, std::int64_t column) {
      ASSERT_NE(set_of[row], set_of[column]);
      ASSERT_EQ(set_of[row] < set_of[column], sweep.inner(row) < sweep.inner(column));
    });
    for (const std::int64_t cut : cuts) {
      for (std::int64_t i = 0; i < cut; ++i) ASSERT_LT(set_of[sweep.user(i)], set_of[sweep.user(cut)]);
    }
  };
  check({}, {});
  check(local, {700, 2100});
}

}  // namespace
}  // namespace pyknos::test
