#include <pyknos/gallery/generate.hpp>

#include <gmock/gmock.h>

#include <numeric>
#include <set>

namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

template <class Scalar, class Ordinal, class Offset>
using CrsOf = KokkosSparse::CrsMatrix<Scalar, Ordinal, Kokkos::DefaultExecutionSpace, void, Offset>;
using Crs = CrsOf<double, int, int>;
using WideCrs = CrsOf<Kokkos::complex<float>, long long, std::size_t>;
using Dense = std::vector<std::vector<double>>;

template <class View>
std::vector<typename View::non_const_value_type> to_vector(const View& view) {
  const auto host = Kokkos::create_mirror_view_and_copy(Kokkos::HostSpace(), view);
  return {host.data(), host.data() + host.size()};
}

struct Generated {
  explicit Generated(const char* spec) : Generated(pyknos::generate<Crs>(spec)) {}
  explicit Generated(const Crs& a)
      : rows(a.numRows()),
        starts(to_vector(a.graph.row_map)),
        columns(to_vector(a.graph.entries)),
        values(to_vector(a.values)) {
    EXPECT_EQ(a.numCols(), rows);
    EXPECT_EQ(starts.back(), a.nnz());
  }

  int length(int row) const { return starts[row + 1] - starts[row]; }
  std::size_t distinct_values() const { return std::set<double>(values.begin(), values.end()).size(); }

  Dense dense() const {
    Dense a(rows, std::vector<double>(rows));
    for (int row = 0; row < rows; ++row) {
      for (int i = starts[row]; i < starts[row + 1]; ++i) a[row].at(columns[i]) = values[i];
    }
    return a;
  }

  int rows;
  std::vector<int> starts, columns;
  std::vector<double> values;
};

/// A stencil by its definition: points are coupled if they are adjacent and differ along at most `axes` axes.
Dense stencil(int nx, int ny, int nz, int axes, double diagonal) {
  const int n = nx * ny * nz;
  Dense a(n, std::vector<double>(n));
  for (int i = 0; i < n; ++i) {
    for (int j = 0; j < n; ++j) {
      const int x = std::abs(i % nx - j % nx);
      const int y = std::abs(i / nx % ny - j / nx % ny);
      const int z = std::abs(i / nx / ny - j / nx / ny);
      if (std::max({x, y, z}) == 1 && x + y + z <= axes) a[i][j] = -1;
    }
    a[i][i] = diagonal;
  }
  return a;
}

/// Elimination without pivoting meets only positive pivots exactly if a symmetric matrix is positive definite.
bool has_positive_pivots(Dense a) {
  for (std::size_t k = 0; k < a.size(); ++k) {
    if (a[k][k] <= 1e-9) return false;
    for (std::size_t i = k + 1; i < a.size(); ++i) {
      const double factor = a[i][k] / a[k][k];
      for (std::size_t j = k; j < a.size(); ++j) a[i][j] -= factor * a[k][j];
    }
  }
  return true;
}

TEST(Gallery, StencilsMatchTheirDefinitions) {
  EXPECT_EQ(Generated("hpcg:4").dense(), stencil(4, 4, 4, 3, 26));
  EXPECT_EQ(Generated("gen:hpcg:5x1x3").dense(), stencil(5, 1, 3, 3, 26));
  EXPECT_EQ(Generated("laplace7:2x3x5").dense(), stencil(2, 3, 5, 1, 6));
  EXPECT_EQ(Generated("laplace7:1").dense(), Dense{{6}});
  EXPECT_EQ(Generated("diffusion7:2x3x5").columns, Generated("laplace7:2x3x5").columns);
}

TEST(Gallery, ColumnsRiseWithinEachRow) {
  for (const char* spec : {"hpcg:3x4x5", "diffusion7:5x1x4", "mesh:5000", "elasticity:700", "rmat:13", "dense:9"}) {
    const Generated a(spec);
    for (int row = 0; row < a.rows; ++row) {
      const auto end = a.columns.begin() + a.starts[row + 1];
      ASSERT_EQ(std::adjacent_find(end - a.length(row), end, std::greater_equal<>()), end) << spec;
    }
  }
}

TEST(Gallery, IrregularProblemsAreSymmetricPositiveDefinite) {
  for (const char* spec : {"diffusion7:6x5x4", "mesh:1", "mesh:2", "mesh:300", "elasticity:1", "elasticity:100"}) {
    const Dense a = Generated(spec).dense();
    for (std::size_t i = 0; i < a.size(); ++i) {
      for (std::size_t j = 0; j < i; ++j) ASSERT_EQ(a[i][j], a[j][i]) << spec;
    }
    EXPECT_TRUE(has_positive_pivots(a)) << spec;
  }
}

TEST(Gallery, IrregularValuesRepeatOnlyBySymmetry) {
  for (const char* spec : {"diffusion7:9", "mesh:1000", "elasticity:300"}) {
    const Generated a(spec);
    EXPECT_EQ(a.distinct_values(), (a.values.size() + a.rows) / 2) << spec;
  }
  EXPECT_EQ(Generated("dense:30").distinct_values(), 900U);
}

TEST(Gallery, MeshIsLocalButHasNoRepeatedRows) {
  const Generated a("mesh:30000");
  std::set<std::vector<int>> shapes;
  double near = 0;
  for (int row = 0; row < a.rows; ++row) {
    std::vector<int> offsets;
    for (int i = a.starts[row]; i < a.starts[row + 1]; ++i) offsets.push_back(a.columns[i] - row);
    for (const int offset : offsets) near += std::abs(offset) < 1000 ? 1 : 0;
    shapes.insert(offsets);
  }
  EXPECT_NEAR(static_cast<double>(a.starts.back()) / a.rows, 15, 0.5);
  EXPECT_GT(near, 0.8 * a.starts.back());
  EXPECT_GT(static_cast<double>(shapes.size()), 0.99 * a.rows);
}

TEST(Gallery, ElasticityIsTheMeshInDenseBlocks) {
  const Generated mesh("mesh:200");
  std::vector<int> expected;
  for (int row = 0; row < 3 * mesh.rows; ++row) {
    for (int i = 3 * mesh.starts[row / 3]; i < 3 * mesh.starts[row / 3 + 1]; ++i) {
      expected.push_back(3 * mesh.columns[i / 3] + i % 3);
    }
  }
  EXPECT_EQ(Generated("elasticity:200").columns, expected);
}

TEST(Gallery, ScatteredMeshesAreTheMeshInAnotherNumbering) {
  const Generated local("mesh:3000"), a("scattered-mesh:3000");
  EXPECT_EQ(std::multiset(a.values.begin(), a.values.end()), std::multiset(local.values.begin(), local.values.end()));
  double near = 0;
  for (int row = 0; row < a.rows; ++row) {
    for (int i = a.starts[row]; i < a.starts[row + 1]; ++i) near += std::abs(a.columns[i] - row) < 300 ? 1 : 0;
  }
  EXPECT_LT(near, 0.3 * a.starts.back());

  const auto complex = pyknos::generate<WideCrs>("complex-mesh:3000");
  EXPECT_THAT(to_vector(complex.graph.entries), testing::ElementsAreArray(a.columns));
  std::set<std::pair<float, float>> values;
  for (const auto& value : to_vector(complex.values)) values.emplace(value.real(), value.imag());
  EXPECT_EQ(values.size(), (a.values.size() + a.rows) / 2);
  EXPECT_LT(values.begin()->second, 0);
}

TEST(Gallery, RoundedElasticityIsSymmetricOnlyToRounding) {
  const Generated generated("rounded-elasticity:300");
  const Dense a = generated.dense();
  double equal = 0;
  for (std::size_t i = 0; i < a.size(); ++i) {
    for (std::size_t j = 0; j < a.size(); ++j) {
      ASSERT_NEAR(a[i][j], a[j][i], 1e-11 * std::abs(a[i][j]));
      equal += a[i][j] != 0 && a[i][j] == a[j][i] ? 1 : 0;
    }
  }
  EXPECT_NEAR(equal / generated.starts.back(), 0.6, 0.02);
  EXPECT_TRUE(has_positive_pivots(a));
}

TEST(Gallery, RmatDrawsSixteenEdgesAVertexWithGraph500Skew) {
  const Generated a("rmat:12");
  ASSERT_EQ(a.rows, 4096);
  // Weights average a half, and the heaviest row draws the upper half, with chance 0.57 + 0.19, at every level.
  double heaviest = 0;
  for (int row = 0; row < a.rows; ++row) {
    const auto begin = a.values.begin() + a.starts[row];
    heaviest = std::max(heaviest, std::accumulate(begin, begin + a.length(row), 0.0));
  }
  const double total = 0.5 * 16 * 4096;
  EXPECT_NEAR(std::accumulate(a.values.begin(), a.values.end(), 0.0) / total, 1, 0.01);
  EXPECT_NEAR(heaviest / (total * std::pow(0.76, 12)), 1, 0.1);
}

TEST(Gallery, OtherTypesGetTheSameMatrix) {
  const Generated expected("mesh:100");
  const auto a = pyknos::generate<WideCrs>("mesh:100");
  EXPECT_THAT(to_vector(a.graph.row_map), testing::ElementsAreArray(expected.starts));
  EXPECT_THAT(to_vector(a.graph.entries), testing::ElementsAreArray(expected.columns));
  const auto values = to_vector(a.values);
  for (std::size_t i = 0; i < values.size(); ++i) {
    ASSERT_EQ(values[i].real(), static_cast<float>(expected.values[i]));
    ASSERT_EQ(values[i].imag(), 0);
  }
}

TEST(Gallery, BadSpecsAreRefusedWithTheirCause) {
  const std::pair<const char*, const char*> cases[] = {
      {"gen:hcpg:4", "gen:hcpg:4: unknown generator \"hcpg\"; the generators are hpcg:GRID"},
      {"hpcg", "the size must be a whole number"},
      {"hpcg:0", "not \"0\""},
      {"mesh:1e6", "not \"1e6\""},
      {"mesh:4x4x4", "not \"4x4x4\""},
      {"laplace7:4x4", "the grid must be N or NXxNYxNZ"},
      {"hpcg:3000000", "more than 2^48 points"},
      {"hpcg:2000", "8000000000 x 8000000000, but the ordinal type counts only to 2147483647"},
      {"hpcg:500", "3361517992 entries, but the offset type counts only to 2147483647"},
      {"elasticity:800000000", "the ordinal type"},
      {"rmat:28", "the offset type"},
      {"rmat:1000000", "logarithm"},
      {"dense:50000", "50000 x 50000 entries"}};
  for (const auto& bad : cases) {
    EXPECT_THAT([&] { pyknos::generate<Crs>(bad.first); }, ThrowsMessage<pyknos::Error>(HasSubstr(bad.second)));
  }
}

TEST(Gallery, MatrixLargerThanMemoryIsAnError) {
  for (const char* spec : {"hpcg:60000", "mesh:100000000000000", "rmat:46"}) {
    EXPECT_THAT([&] { pyknos::generate<WideCrs>(spec); }, ThrowsMessage<pyknos::Error>(HasSubstr("memory")));
  }
}

}  // namespace
