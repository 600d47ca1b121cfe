#include "../formats/domains.hpp"
#include "solving.hpp"
#include "support/zoo.hpp"

#include <pyknos/gallery/generate.hpp>
#include <pyknos/solvers.hpp>

#include <gmock/gmock.h>

#include <numeric>

namespace pyknos::test {
namespace {

constexpr bool has_row_order = detail::runs_on_host<Kokkos::DefaultExecutionSpace>;

/// The square part of a matrix, with a diagonal that outweighs the rest.
Model dominant(const Model& a, double diagonal) {
  Model square{a.rows()};
  for (std::int64_t row = 0; row < a.rows(); ++row, square.end_row()) {
    square.add(row, diagonal);
    for (std::int64_t i = a.row_map[row]; i < a.row_map[row + 1]; ++i) {
      if (a.columns[i] != row && a.columns[i] < square.cols) square.add(a.columns[i], a.values[i]);
    }
  }
  return square;
}

using RowList = std::vector<std::int64_t>;

/// Visits the rows in an order, or in their own if that is empty.
void textbook_sweep(const Model& a, const Numbers& b, Numbers& x, bool backward, const RowList& order = {}) {
  for (std::int64_t n = 0; n < a.rows(); ++n) {
    const std::int64_t place = backward ? a.rows() - 1 - n : n;
    const std::int64_t row = order.empty() ? place : order[place];
    Number rest = b[row];
    Number diagonal = 0;
    for (std::int64_t i = a.row_map[row]; i < a.row_map[row + 1]; ++i) {
      a.columns[i] == row ? diagonal = a.values[i] : rest -= a.values[i] * x[a.columns[i]];
    }
    x[row] = rest / diagonal;
  }
}

Numbers textbook_from_zero(const Model& a, const Numbers& b, const RowList& order = {}) {
  Numbers x(a.cols);
  for (const bool backward : {false, true}) textbook_sweep(a, b, x, backward, order);
  return x;
}

/// For a matrix that may have more columns than rows.
template <class Compressed>
void expect_sweeps_in(const RowList& rows, const Model& a, const Compressed& matrix, SweepOrder order) {
  const detail::Smoother<Compressed> smoother(matrix, order);
  const Numbers b = random_numbers(a.rows(), false, 1);
  Numbers expected = random_numbers(a.cols, false, 2);
  const auto x = to_view(expected);
  for (const bool backward : {false, true}) {
    textbook_sweep(a, b, expected, backward, rows);
    smoother.sweep(to_view(b), x, backward);
    EXPECT_LT(distance(to_vector(x), expected), 1e-13) << backward;
  }
  std::fill(expected.begin() + a.rows(), expected.end(), 0);
  const auto z = to_view(expected);
  smoother.precondition(to_view(b), z);
  EXPECT_LT(distance(to_vector(z), textbook_from_zero(a, b, rows)), 1e-13);
}

template <class Scalar>
void expect_textbook_sweeps(const Model& a) {
  const Numbers b = random_numbers(a.rows(), detail::is_complex<Scalar>, 1);
  const Numbers start = random_numbers(a.rows(), detail::is_complex<Scalar>, 2);
  Numbers forward = start;
  textbook_sweep(a, b, forward, false);
  Numbers both = forward;
  textbook_sweep(a, b, both, true);
  const Numbers from_zero = textbook_from_zero(a, b);
  for_each_format(a, [&](const Options& options) {
    if (options.bro.reorder) return;
    const GaussSeidel smoother(compress(to_crs<CrsOf<Scalar>>(a), options), SweepOrder::rows);
    const auto x = to_view<Scalar>(start);
    smoother.forward(to_view<Scalar>(b), x);
    EXPECT_LT(distance(to_vector(x), forward), 100 * epsilon<Scalar>);
    smoother.backward(to_view<Scalar>(b), x);
    EXPECT_LT(distance(to_vector(x), both), 100 * epsilon<Scalar>);
    smoother(to_view<Scalar>(b), x);
    EXPECT_LT(distance(to_vector(x), from_zero), 100 * epsilon<Scalar>);
  });
}

TEST(GaussSeidel, InRowOrderItIsTheTextbooksForEveryFormat) {
  if (!has_row_order) GTEST_SKIP() << "needs a host back end";
  expect_textbook_sweeps<double>(dominant(sampler(false), 4096));
  for (const int unknowns : {1, 2, 3, 4}) expect_textbook_sweeps<double>(symmetric(unknowns, 400, false));
  for_precompiled<float, Kokkos::complex<float>, Kokkos::complex<double>>([](auto zero) {
    constexpr bool complex = detail::is_complex<decltype(zero)>;
    expect_textbook_sweeps<decltype(zero)>(dominant(sampler(complex), 4096));
    expect_textbook_sweeps<decltype(zero)>(dominant(stencil(800, complex), 4096));
    expect_textbook_sweeps<decltype(zero)>(symmetric(3, 200, complex));
  });
  for (const char* spec : {"laplace7:10x12x1", "hpcg:40x5x4", "hpcg:45x9x3", "hpcg:5x7x9", "diffusion7:13x9x7"}) {
    expect_textbook_sweeps<double>(to_model(generate<CrsOf<>>(spec)));
  }
}

TEST(GaussSeidel, RowsInPiecesAreSweptWhole) {
  if (!has_row_order) GTEST_SKIP() << "needs a host back end";
  Model a{34'000};
  for (int row = 0; row < a.cols; ++row, a.end_row()) {
    for (int column = 0; column < a.cols && row == 300; ++column) a.add(column, 0x1p-12);
    if (row != 300) a.add(300, 0.5);
  }
  expect_textbook_sweeps<double>(dominant(a, 16));
}

/// A nine-point stencil with nine values on a grid of this width. Every 50th row has a ghost column if that is wanted.
Model nine_points(int width, bool has_ghosts) {
  constexpr int rows = 1300;
  Model a{rows + (has_ghosts ? 26 : 0)};
  for (int row = 0; row < rows; ++row, a.end_row()) {
    for (int point = 0; point < 9; ++point) {
      const int across = row % width + point % 3 - 1;
      const int column = (row / width + point / 3 - 1) * width + across;
      if (across >= 0 && across < width && column >= 0 && column < rows) a.add(column, point == 4 ? 50 : point - 9);
    }
    if (has_ghosts && row % 50 == 0) a.add(rows + row / 50, 3);
  }
  return a;
}

TEST(GaussSeidel, StencilsOfAnyWidthAreSweptFromTheirDescription) {
  if (!has_row_order) GTEST_SKIP() << "needs a host back end";
  for (const int width : {5, 8, 9, 17, 41, 104, 255}) {
    for (const bool has_ghosts : {false, true}) {
      SCOPED_TRACE(testing::Message() << width << (has_ghosts ? " with ghosts" : ""));
      const Model a = nine_points(width, has_ghosts);
      const auto matrix = compress(to_crs(a), {Format::tiled});
      ASSERT_TRUE(detail::Tiled::begins_with(detail::tiled::PartKind::stencil, encoding_of(matrix), 2));
      expect_sweeps_in({}, a, matrix, SweepOrder::rows);
    }
  }
}

/// Its pattern is not symmetric, and it has ghost columns.
Model ragged_mesh(int side, int unknowns) {
  const Model mesh = Mesh{side, unknowns, Mirrors::unrelated, true, true}.assemble();
  Model a{mesh.cols};
  for (std::int64_t row = 0; row < mesh.rows(); ++row, a.end_row()) {
    a.add(row, 64);
    for (std::int64_t i = mesh.row_map[row]; i < mesh.row_map[row + 1]; ++i) {
      if (mesh.columns[i] != row && i % 5 != 0) a.add(mesh.columns[i], mesh.values[i]);
    }
  }
  return a;
}

TEST(GaussSeidel, RowOrderIsTheUsersInAReorderedMatrix) {
  if (!has_row_order) GTEST_SKIP() << "needs a host back end";
  for (const Model& a : {ragged_mesh(140, 1), ragged_mesh(20, 3)}) {
    const auto matrix = in_small_domains(to_crs(a));
    ASSERT_NE(detail::Access::storage(matrix).user_rows(), nullptr);
    ASSERT_GT(a.cols, a.rows());
    expect_sweeps_in({}, a, matrix, SweepOrder::rows);
  }
}

TEST(GaussSeidel, BlocksOfAReorderedMatrixShareNoEntryAndKeepTheInnerOrder) {
  if (!has_row_order) GTEST_SKIP() << "needs a host back end";
  const Model a = ragged_mesh(50, 1);
  const auto matrix = in_small_domains(to_crs(a));
  const auto sequence =
      detail::sequence_by_chunks(detail::Pattern(detail::canonical_input(to_crs(a), "test")), encoding_of(matrix), 4);
  RowList stage_of(a.cols, -1), block_of(a.cols);
  for (std::size_t stage = 0; stage < sequence.stages.size(); ++stage) {
    for (const detail::SweepBlock& block : sequence.stages[stage]) {
      for (std::int64_t place = block.begin; place < block.end; ++place) {
        stage_of[sequence.order.user(place)] = static_cast<std::int64_t>(stage);
        block_of[sequence.order.user(place)] = block.begin;
      }
    }
  }
  EXPECT_EQ(sequence.stages[0].size(), 4);
  for (std::int64_t row = 0; row < a.rows(); ++row) {
    ASSERT_GE(stage_of[row], 0);
    for (std::int64_t i = a.row_map[row]; i < a.row_map[row + 1]; ++i)
      ASSERT_TRUE(stage_of[a.columns[i]] != stage_of[row] || block_of[a.columns[i]] == block_of[row]) << row;
  }
  const std::uint32_t* inner = detail::Access::storage(matrix).user_rows();
  RowList rows(inner, inner + a.rows());
  std::stable_sort(rows.begin(), rows.end(), [&](auto i, auto j) { return stage_of[i] < stage_of[j]; });
  expect_sweeps_in(rows, a, matrix, SweepOrder::blocks);
}

TEST(GaussSeidel, ColoursAreTheTextbooksInTheirOrder) {
  for (const Model& a : {ragged_mesh(20, 1), from_dense({{2, 0}, {0, 4}})}) {
    RowList rows;
    for (const RowList& colour : detail::colour_rows(detail::canonical_input(to_crs(a), "test")))
      rows.insert(rows.end(), colour.begin(), colour.end());
    expect_sweeps_in(rows, a, compress(to_crs(a)), SweepOrder::colours);
  }
}

TEST(GaussSeidel, PreconditionsVectorsInTheOrderOfAnotherMatrix) {
  if (!has_row_order) GTEST_SKIP() << "needs a host back end";
  const Model a = Mesh{20}.assemble();
  std::vector<std::uint32_t> user_rows(400);
  for (std::uint32_t i = 0; i < 400; ++i) user_rows[i] = (7 * i + 3) % 400;
  const auto permuted = [&](const Numbers& v) {
    Numbers result;
    for (const std::uint32_t row : user_rows) result.push_back(v[row]);
    return result;
  };
  const Numbers b = random_numbers(400, false, 1);
  const Numbers expected = textbook_from_zero(a, b);
  for (const auto& matrix : {in_small_domains(to_crs(a)), compress(to_crs(a), {Format::csr})}) {
    const GaussSeidel sweeps(matrix, SweepOrder::rows);
    const detail::TakesAnyOrder<std::decay_t<decltype(matrix)>>& smoother = sweeps;
    const auto z = to_view(b);
    smoother.in_order(user_rows.data(), 400)(to_view(permuted(b)), z);
    EXPECT_LT(distance(to_vector(z), permuted(expected)), 1e-13);
    smoother.in_order(nullptr, 400)(to_view(b), z);
    EXPECT_LT(distance(to_vector(z), expected), 1e-13);
    EXPECT_THAT(error_of([&] { smoother.in_order(nullptr, 3); }), testing::HasSubstr("but the vectors have 3"));
  }
}

TEST(GaussSeidel, ParallelOrdersAreSymmetricAndConverge) {
  const auto a = generate<CrsOf<>>("hpcg:8x8x64");
  const auto u = to_view(random_numbers(a.numRows(), false, 1));
  const auto v = to_view(random_numbers(a.numRows(), false, 2));
  const auto dot = [](const Numbers& p, const Numbers& q) {
    return std::inner_product(p.begin(), p.end(), q.begin(), Number()).real();
  };
  for (const SweepOrder order : {SweepOrder::automatic, SweepOrder::colours}) {
    const auto matrix = compress(a);
    const GaussSeidel smoother(matrix, order);
    const auto mu = to_view(Numbers(a.numRows(), 7));
    const auto mv = to_view(Numbers(a.numRows()));
    smoother(u, mu);
    smoother(v, mv);
    EXPECT_NEAR(dot(to_vector(mu), to_vector(v)), dot(to_vector(u), to_vector(mv)), 1e-10);
    for (int i = 0; i < 150; ++i) smoother.symmetric(u, mu);
    EXPECT_LT(relative_residual(matrix, u, mu), 1e-10);
  }
}

TEST(GaussSeidel, RowsOfOneColourShareNoEntryInEitherDirection) {
  const Model a = dominant(sampler(false), 1);  // Its pattern is not symmetric.
  const auto rows_of = detail::colour_rows(detail::canonical_input(to_crs(a), "test"));
  std::vector<int> colour_of(a.rows(), -1);
  for (std::size_t colour = 0; colour < rows_of.size(); ++colour) {
    for (const std::int64_t row : rows_of[colour]) EXPECT_EQ(std::exchange(colour_of[row], colour), -1);
  }
  EXPECT_THAT(colour_of, testing::Each(testing::Ge(0)));
  for (std::int64_t row = 0; row < a.rows(); ++row) {
    for (std::int64_t i = a.row_map[row]; i < a.row_map[row + 1]; ++i)
      ASSERT_TRUE(a.columns[i] == row || colour_of[a.columns[i]] != colour_of[row]) << row;
  }
  EXPECT_EQ(detail::colour_rows(detail::canonical_input(generate<CrsOf<>>("hpcg:5"), "test")).size(), 8);
}

TEST(GaussSeidel, BlocksOfOneStageShareNoEntryAndKeepManyThreadsBusy) {
  const Model a = to_model(generate<CrsOf<>>("hpcg:8x8x500"));
  const auto matrix = compress(to_crs(a));
  const auto encoding = encoding_of(matrix);
  const auto stages = detail::schedule_blocks(encoding, detail::Access::storage(matrix).collect, 4);
  ASSERT_EQ(stages.size(), 2);
  std::int64_t rows = 0;
  for (const auto& blocks : stages) {
    EXPECT_EQ(blocks.size(), 4);
    for (std::size_t i = 0; i < blocks.size(); ++i) {
      const std::int64_t end = encoding.first_row(blocks[i].end);
      rows += end - encoding.first_row(blocks[i].begin);
      if (i + 1 == blocks.size()) continue;
      EXPECT_LT(*std::max_element(a.columns.data(), &a.columns[a.row_map[end]]),
                encoding.first_row(blocks[i + 1].begin));
    }
  }
  EXPECT_EQ(rows, a.rows());
}

TEST(Diagonal, IsExtractedFromEveryFormat) {
  const Model a = from_dense({{1, 2, 0, 0}, {3, 0, 4, 0}, {0, 5, 6, 7}});
  for_each_format(a, [&](const Options& options) {
    EXPECT_EQ(to_vector(diagonal(compress(to_crs(a), options))), (Numbers{1, 0, 6}));
  });
}

TEST(Diagonal, PreconditionersNameWhatIsWrongWithAMatrix) {
  const auto hollow = compress(to_crs(from_dense({{1, 2}, {2, 0}})));
  const auto wide = compress(to_crs(from_dense({{1, 2}})));
  EXPECT_THAT(error_of([&] { Jacobi{hollow}; }), testing::HasSubstr("diagonal entry of row 1 is missing"));
  EXPECT_THAT(error_of([&] { GaussSeidel{hollow}; }), testing::HasSubstr("diagonal entry of row 1 is missing"));
  EXPECT_THAT(error_of([&] { GaussSeidel{wide}; }), testing::HasSubstr("1 x 2, but must be square"));
  EXPECT_THAT(error_of([&] { Cg{wide}; }), testing::HasSubstr("1 x 2, but must be square"));
}

}  // namespace
}  // namespace pyknos::test
