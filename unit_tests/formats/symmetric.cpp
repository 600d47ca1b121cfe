// That the tiled format stores half of a symmetric matrix, and still all of one that is only nearly so.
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
  for_precompiled<float>(
      [](auto zero) { EXPECT_LT(scalars_per_entry<decltype(zero)>(matrix()), GetParam() == 2 ? 1.1 : 0.9); });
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

TEST_P(Symmetric, TakesSeveralVectors) {
  const Model a = flawed();
  const auto tiled = compress(to_crs(a), {Format::tiled});
  for (const int vectors : {7, 12}) EXPECT_TRUE(SeveralVectors<double>(a, 'N', {vectors, true}).are_solved_by(tiled));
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

/// Nodes of three unknowns, each joined to its six neighbours in order. One in `period` is also joined to some a
/// long way off.
Model with_distant_nodes(int period) {
  constexpr std::int64_t nodes = 10'000;
  constexpr std::int64_t far = 2000;
  Model a{3 * nodes};
  for (std::int64_t row = 0; row < a.cols; ++row, a.end_row()) {
    const std::int64_t node = row / 3;
    for (const std::int64_t offset :
         std::initializer_list<std::int64_t>{-far - 8, -far - 4, -far, -3, -2, -1, 0, 1, 2, 3, far, far + 4, far + 8}) {
      const std::int64_t other = node + offset;
      if (other < 0 || other >= nodes || (std::abs(offset) >= far && node % period != 0)) continue;
      for (std::int64_t column = 3 * other; column < 3 * other + 3; ++column) {
        a.add(column,
              column == row ? 64 : 1.0 / static_cast<double>(3 + 131 * std::min(row, column) + std::max(row, column)));
      }
    }
  }
  return a;
}

TEST(Tiled, DistantMirrorImagesAreCopiedOnlyIfTheyAreFewAndSpeedIsTheGoal) {
  const auto copied = [](const Model& a) { return tiled_bytes_per_entry(a) - tiled_bytes_per_entry(a, Goal::size); };
  EXPECT_GT(copied(with_distant_nodes(4)), 0.2);
  EXPECT_EQ(copied(with_distant_nodes(1)), 0);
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
