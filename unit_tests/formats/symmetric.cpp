// That the tiled format stores half of a symmetric matrix, and still all of one that is only nearly so.
#include "support/views.hpp"
#include "support/zoo.hpp"

#include <pyknos/gallery/generate.hpp>

namespace pyknos::test {
namespace {

/// Checks the matrix on the way, and returns its bytes an entry in units of a scalar.
template <class Scalar>
double scalars_per_entry(const Model& model) {
  const auto a = to_crs<CrsOf<Scalar>>(model);
  const auto matrix = compress(a, {Format::tiled});
  EXPECT_TRUE(holds_exactly(matrix, a));
  const Problem<Scalar> problem(model);
  for_each_kernel([&] { EXPECT_TRUE(problem.is_solved_by(matrix)); });
  EXPECT_TRUE(Problem<Scalar>(model, 'H').is_solved_by(matrix));
  return static_cast<double>(matrix.bytes()) / static_cast<double>(model.nnz() * sizeof(Scalar));
}

/// The number is that of the unknowns a node.
class Symmetric : public testing::TestWithParam<int> {
 protected:
  static Model matrix(bool complex = false) { return symmetric(GetParam(), 1500 / GetParam(), complex); }

  /// With values that differ from their mirror images, entries that have none, and columns beyond the last row.
  static Model flawed() {
    const Model a = matrix();
    Model b{a.cols + 9};
    for (std::int64_t row = 0; row < a.rows(); ++row, b.end_row()) {
      for (std::int64_t i = a.row_map[row]; i < a.row_map[row + 1]; ++i) {
        if (i % 1999 != 0) b.add(a.columns[i], i % 997 == 0 ? -a.values[i] : a.values[i]);
      }
      if (row > a.rows() - 50) b.add(a.cols + 8, 0.1);
    }
    return b;
  }
};

TEST_P(Symmetric, MirroredValuesAreStoredOnce) {
  EXPECT_LT(scalars_per_entry<double>(matrix()), 0.9);
  EXPECT_LT(scalars_per_entry<float>(matrix()), GetParam() == 2 ? 1.1 : 0.9);
  EXPECT_LT(scalars_per_entry<Kokkos::complex<double>>(matrix(true)), 0.9);
}

TEST_P(Symmetric, FlawsAreKeptExactly) { EXPECT_LT(scalars_per_entry<double>(flawed()), 0.95); }

TEST_P(Symmetric, TeamsMultiplyIt) {
  const Model a = flawed();
  const auto tiled = compress(to_crs(a), {Format::tiled});
  EXPECT_TRUE(Problem<double>(a).is_solved_by<detail::TeamMapping>(tiled));
  EXPECT_TRUE(Problem<double>(a, 'T').is_solved_by<detail::TeamMapping>(tiled));
}

TEST_P(Symmetric, NonFiniteNumbersStayInTheirRows) {
  Model a = matrix();
  Numbers x = random_numbers(a.cols, false, 1);
  for (std::int64_t row = 0; row < a.rows(); ++row) {
    if (row % 101 == 7) x[row] = std::numeric_limits<double>::quiet_NaN();
    for (std::int64_t i = a.row_map[row]; i < a.row_map[row + 1]; ++i) {
      if ((row + a.columns[i]) % 211 == 0) a.values[i] = std::numeric_limits<double>::infinity();
    }
  }
  const auto tiled = compress(to_crs(a), {Format::tiled});
  const Problem<double> problem(a, 'N', 1, x, 0, Numbers(a.rows()));
  for_each_kernel([&] { EXPECT_TRUE(problem.is_solved_by(tiled)); });
}

TEST_P(Symmetric, TakesVectorsStoredByRows) {
  constexpr int vectors = 7;
  using ByRows = Kokkos::View<double**, Kokkos::LayoutRight>;
  const Model a = flawed();
  const Numbers x = random_numbers(a.cols * vectors, false, 1);
  const auto x_memory = to_view(x);
  const Kokkos::View<double*> y_memory("y", a.rows() * vectors);
  spmv("N", 1, compress(to_crs(a), {Format::tiled}), ByRows(x_memory.data(), a.cols, vectors), 0,
       ByRows(y_memory.data(), a.rows(), vectors));
  const Numbers y = to_vector(y_memory);
  for (int k = 0; k < vectors; ++k) {
    const auto vector_of = [k](const Numbers& all) {
      Numbers one;
      for (std::size_t i = k; i < all.size(); i += vectors) one.push_back(all[i]);
      return one;
    };
    EXPECT_TRUE(Expected('N', 1, a, vector_of(x), 0, Numbers(a.rows())).matches(vector_of(y), epsilon<double>));
  }
}

INSTANTIATE_TEST_SUITE_P(Tiled, Symmetric, testing::Values(1, 2, 3, 4, 6));

TEST(Tiled, AnUnsymmetricMatrixPaysNothingForTheSearch) {
  for (const int unknowns : {1, 3}) {
    Model a = symmetric(unknowns, 600, false);
    for (std::int64_t i = 0; i < a.nnz(); ++i) a.values[i] = 1.0 / static_cast<double>(i + 3);
    EXPECT_EQ(encoding_of(compress(to_crs(a), {Format::tiled})).value_table.bytes, 0);
  }
}

TEST(Tiled, SymmetryIsLeftAloneWhereItWouldNotPay) {
  EXPECT_EQ(encoding_of(compress(to_crs(symmetric(5, 300, false)), {Format::tiled})).value_table.bytes, 0);
  Model few = symmetric(1, 3000, false);
  for (Number& value : few.values) value = 1.0 / (3 + static_cast<int>(1 / value.real()) % 100);
  EXPECT_LT(scalars_per_entry<double>(few), 0.4);
}

TEST(Tiled, GeneratedRowsFindTheSameSymmetry) {
  for (const char* spec : {"diffusion7:20", "elasticity:1000"}) {
    const auto a = generate<CrsOf<>>(spec);
    const Model model = to_model(a);
    const auto matrix = compress_rows<decltype(compress(a))>(model.rows(), model.cols,
                                                             [&](std::int64_t row, auto& sink) {
                                                               for (std::int64_t i = model.row_map[row];
                                                                    i < model.row_map[row + 1]; ++i)
                                                                 sink.add(model.columns[i], model.values[i].real());
                                                             },
                                                             {Format::tiled});
    EXPECT_LT(matrix.bytes(), 6 * matrix.nnz()) << spec;
    EXPECT_TRUE(holds_exactly(matrix, a)) << spec;
  }
}

}  // namespace
}  // namespace pyknos::test
