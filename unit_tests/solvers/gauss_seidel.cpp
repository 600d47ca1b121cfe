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

void textbook_sweep(const Model& a, const Numbers& b, Numbers& x, bool backward) {
  for (std::int64_t n = 0; n < a.rows(); ++n) {
    const std::int64_t row = backward ? a.rows() - 1 - n : n;
    Number rest = b[row];
    Number diagonal = 0;
    for (std::int64_t i = a.row_map[row]; i < a.row_map[row + 1]; ++i) {
      a.columns[i] == row ? diagonal = a.values[i] : rest -= a.values[i] * x[a.columns[i]];
    }
    x[row] = rest / diagonal;
  }
}

template <class Scalar>
void expect_textbook_sweeps(const Model& a) {
  const Numbers b = random_numbers(a.rows(), detail::is_complex<Scalar>, 1);
  const Numbers start = random_numbers(a.rows(), detail::is_complex<Scalar>, 2);
  Numbers forward = start;
  textbook_sweep(a, b, forward, false);
  Numbers both = forward;
  textbook_sweep(a, b, both, true);
  for_each_format(a, [&](const Options& options) {
    if (options.bro.reorder) return;
    const GaussSeidel smoother(compress(to_crs<CrsOf<Scalar>>(a), options), SweepOrder::rows);
    const auto x = to_view<Scalar>(start);
    smoother.forward(to_view<Scalar>(b), x);
    EXPECT_LT(distance(to_vector(x), forward), 100 * epsilon<Scalar>);
    smoother.backward(to_view<Scalar>(b), x);
    EXPECT_LT(distance(to_vector(x), both), 100 * epsilon<Scalar>);
  });
}

TEST(GaussSeidel, InRowOrderItIsTheTextbooksForEveryFormat) {
  if (!has_row_order) GTEST_SKIP() << "needs a host back end";
  expect_textbook_sweeps<double>(dominant(sampler(false), 4096));
  for (const int unknowns : {1, 2, 3, 4}) expect_textbook_sweeps<double>(symmetric(unknowns, 400, false));
  for_precompiled<float, Kokkos::complex<float>, Kokkos::complex<double>>([](auto zero) {
    constexpr bool complex = detail::is_complex<decltype(zero)>;
    expect_textbook_sweeps<decltype(zero)>(dominant(sampler(complex), 4096));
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
