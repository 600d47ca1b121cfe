#include "contract.hpp"
#include "support/several_vectors.hpp"

namespace pyknos::test {
namespace {

TYPED_TEST(Contract, MultipliesAWorkedExample) {
  this->multiplied(from_dense({{1, 0, 2}, {0, 0, 0}, {3, 4, 0}, {0, 5, 6}}), [](const auto& matrix) {
    const auto y = to_view<ScalarOf<TypeParam>>(Numbers{1, 2, 3, 4});
    spmv("N", 2, matrix, to_view<ScalarOf<TypeParam>>(Numbers{1, 10, 100}), -1, y);
    EXPECT_EQ(to_vector(y), (Numbers{401, -2, 83, 1296}));
  });
}

TYPED_TEST(Contract, MultipliesInEveryMode) {
  using P = Problem<ScalarOf<TypeParam>>;
  for (const Model& a : samplers(this->complex)) {
    this->expect_solved(a, {P(a, 'N'), P(a, 'T'), P(a, 'C'), P(a, 'H'), P(a, 'N', 1, 1), P(a, 'T', -1, 1)});
  }
}

TYPED_TEST(Contract, BetaZeroOverwritesNaN) {
  for (const Model& a : samplers(this->complex)) {
    const Numbers rows = random_numbers(a.rows(), false, 1);
    const Numbers cols = random_numbers(a.cols, false, 2);
    this->expect_solved(a, {{a, 'N', 2, cols, 0, Numbers(a.rows(), not_a_number)},
                            {a, 'N', 0, cols, 0, Numbers(a.rows(), not_a_number)},
                            {a, 'T', 2, rows, 0, Numbers(a.cols, not_a_number)}});
  }
}

TYPED_TEST(Contract, AlphaZeroOnlyScales) {
  const Model a = sampler(this->complex);
  this->expect_solved(a, {{a, 'N', 0, Numbers(a.cols, not_a_number), 3, random_numbers(a.rows(), false, 1)},
                          {a, 'T', 0, Numbers(a.rows(), not_a_number), 3, random_numbers(a.cols, false, 1)}});
}

TYPED_TEST(Contract, NonFiniteXReachesOnlyTheRowsThatStoreItsColumn) {
  for (const Model& a : samplers(this->complex)) {
    std::vector<Problem<ScalarOf<TypeParam>>> problems;
    for (const std::int64_t first : {0, 41, 89}) {
      Numbers x = random_numbers(a.cols, false, 1);
      for (std::int64_t i = first; i < a.cols; i += 90) x[i] = first == 0 ? infinity : not_a_number;
      problems.emplace_back(a, 'N', 1, x, 0, Numbers(a.rows()));
    }
    this->expect_solved(a, problems);
  }
}

TYPED_TEST(Contract, NonFiniteValuesStayInTheirRows) {
  Model a = sampler(this->complex);
  for (std::int64_t i = 0; i < a.nnz(); i += 257) a.values[i] = i % 2 == 0 ? infinity : not_a_number;
  this->expect_stored_and_solved(a);
}

TYPED_TEST(Contract, TakesSeveralVectorsInAnyLayout) {
  const Model a = sampler(this->complex);
  const SeveralVectors<ScalarOf<TypeParam>> problems[] = {{a, 'N', {5, false}},
                                                          {a, 'N', {6, true}},
                                                          {a, 'N', {1, true, 2}},
                                                          {a, 'C', {2, false, 3}},
                                                          {a, 'H', {3, true, 2}}};
  this->multiplied(a, [&](const auto& matrix) {
    for (const auto& problem : problems) EXPECT_TRUE(problem.are_solved_by(matrix));
  });
}

TYPED_TEST(Contract, Avx2AndAvx512GiveTheSameBits) {
  using detail::InstructionSet;
  using T = ScalarOf<TypeParam>;
  const InstructionSet usual = detail::instruction_set();
  if (detail::supported_instruction_sets().back() != InstructionSet::avx512) GTEST_SKIP() << "needs AVX-512";
  std::vector<Model> models = samplers(this->complex);
  for (const int unknowns : {1, 2, 3, 4}) models.push_back(symmetric(unknowns, 400, this->complex));
  for (const Model& a : models) {
    const auto x = to_view<T>(inexact_numbers(a.cols, this->complex, 1));
    const Numbers y = inexact_numbers(a.rows(), this->complex, 2);
    this->stored(to_crs<TypeParam>(a), [&](const auto& matrix) {
      const auto product_with = [&](InstructionSet set) {
        detail::use_instruction_set(set);
        auto result = to_view<T>(y);
        spmv("N", 0.3, matrix, x, 0.7, result);
        return result;
      };
      EXPECT_TRUE(same_bits(product_with(InstructionSet::avx2), product_with(InstructionSet::avx512)));
    });
  }
  detail::use_instruction_set(usual);
}

TYPED_TEST(Contract, EmptyShapesWork) {
  for (const auto& [rows, cols] : {std::pair{0, 0}, {0, 5}, {5, 0}, {1000, 7}}) {
    this->expect_stored_and_solved({cols, std::vector<std::int64_t>(rows + 1)});
  }
  this->stored(TypeParam(),
               [](const auto& matrix) { EXPECT_EQ(matrix.numRows() + matrix.numCols() + matrix.nnz(), 0); });
}

TYPED_TEST(Contract, EmptyRowsWorkAnywhere) {
  Model a{9};
  for (int row = 0; row < 1500; ++row) {
    if (row == 300 || row == 302 || row == 511 || row == 512 || row == 1100) a.add(row % 9, row);
    a.end_row();
  }
  this->expect_stored_and_solved(a);
}

TYPED_TEST(Contract, RowsLongerThanAChunkWork) {
  Model a{140'000};
  for (const std::int64_t length : {70'000, 32'768, 32'769, 0, 3, 65'537}) {
    const Numbers values = random_numbers(length, this->complex, length);
    for (std::int64_t i = 0; i < length; ++i) a.add(length % 2 == 0 ? 2 * i + i % 3 / 2 : i + 5, values[i]);
    a.end_row();
  }
  this->expect_stored_and_solved(a);
}

TYPED_TEST(Contract, RandomMatricesRoundTripAndMultiply) {
  for (std::uint64_t seed = 0; seed < 12 && !this->HasFailure(); ++seed) {
    const std::uint64_t own_seed = 4 * seed + static_cast<int>(detail::scalar_kind<ScalarOf<TypeParam>>);
    SCOPED_TRACE("seed " + std::to_string(own_seed));
    this->expect_stored_and_solved(random_mixture(this->complex, own_seed));
  }
}

}  // namespace
}  // namespace pyknos::test
