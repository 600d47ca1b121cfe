// That the tiled format stores half of a symmetric stencil and one index per block, and all of a matrix with flaws.
#include "support/meshes.hpp"
#include "support/several_vectors.hpp"
#include "support/zoo.hpp"
#include "tiled.hpp"

#include <pyknos/gallery/generate.hpp>

namespace pyknos::test {
namespace {

template <class Scalar>
double scalars_per_entry(const Model& model) {
  return tiled_bytes_per_entry<Scalar>(model) / sizeof(Scalar);
}

/// The number is that of the unknowns per node.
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

TEST_P(Symmetric, FlawsAreKeptExactly) {
  EXPECT_LT(scalars_per_entry<double>(flawed()), GetParam() == 1 ? 0.95 : 1.25);
}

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

TEST_P(Symmetric, TakesSeveralVectors) {
  const Model a = flawed();
  const auto tiled = compress(to_crs(a), {Format::tiled});
  for (const int vectors : {7, 12}) EXPECT_TRUE(SeveralVectors<double>(a, 'N', {vectors, true}).are_solved_by(tiled));
}

INSTANTIATE_TEST_SUITE_P(Tiled, Symmetric, testing::Values(1, 2, 3, 4, 6));

TEST(Tiled, MirroredDiagonalsAreStoredOnce) {
  for_precompiled<double, float, Kokkos::complex<double>>([](auto zero) {
    using Scalar = decltype(zero);
    EXPECT_LT(scalars_per_entry<Scalar>(symmetric(1, 1500, detail::is_complex<Scalar>)), 0.9);
  });
}

TEST(Tiled, BlocksOfThreeAndFourTakeOneIndexEach) {
  for (const int unknowns : {3, 4}) {
    const Model a = Mesh{30, unknowns, Mirrors::unrelated}.assemble();
    const double per_block = 4 + 8.0 / 6;  // A node's header is shared by six or seven blocks.
    EXPECT_LT(tiled_bytes_per_entry(a), 8.03 + per_block / (unknowns * unknowns));
    for_precompiled<float, Kokkos::complex<double>>([&](auto zero) {
      using Scalar = decltype(zero);
      EXPECT_LT(scalars_per_entry<Scalar>(symmetric(unknowns, 400, detail::is_complex<Scalar>)), 1.2);
    });
  }
}

TEST(Tiled, SymmetryIsLeftAloneWhereItWouldNotPay) {
  Model unsymmetric = symmetric(1, 600, false);
  for (std::int64_t i = 0; i < unsymmetric.nnz(); ++i) unsymmetric.values[i] = 1.0 / static_cast<double>(i + 3);
  EXPECT_EQ(encoding_of(compress(to_crs(unsymmetric), {Format::tiled})).value_table.bytes, 0);
  Model few = symmetric(1, 3000, false);
  for (Number& value : few.values) value = 1.0 / (3 + static_cast<int>(1 / value.real()) % 100);
  EXPECT_LT(scalars_per_entry<double>(few), 0.4);
}

TEST(Tiled, GeneratedRowsFindTheSameDiagonalsAndBlocks) {
  for (const char* spec : {"diffusion7:20", "elasticity:1000"}) {
    const auto a = generate<CrsOf<>>(spec);
    const Model model = to_model(a);
    const auto generate_row = [&](std::int64_t row, auto& sink) {
      for (std::int64_t i = model.row_map[row]; i < model.row_map[row + 1]; ++i)
        sink.add(model.columns[i], model.values[i].real());
    };
    const auto matrix = compress_rows<Matrix<double>>(model.rows(), model.cols, generate_row, {Format::tiled});
    EXPECT_GT(encoding_of(matrix).value_table.bytes, 0) << spec;
    EXPECT_TRUE(holds_exactly(matrix, a)) << spec;
  }
}

}  // namespace
}  // namespace pyknos::test
