#include "contract.hpp"

namespace pyknos::test {
namespace {

TYPED_TEST(Contract, SpecialValuesComeBackBitForBit) {
  using Real = detail::Real<ScalarOf<TypeParam>>;
  using Limits = std::numeric_limits<Real>;
  const std::vector<std::vector<Real>> palettes{
      {Real(0), -Real(0)},
      {Limits::quiet_NaN(), -Limits::quiet_NaN(), Limits::signaling_NaN(), Limits::infinity(), -Limits::infinity()},
      {Limits::denorm_min(), Limits::max(), Limits::min(), std::numeric_limits<float>::denorm_min(), Real(1)}};
  for (const auto& palette : palettes) {
    const auto a = to_crs<TypeParam>(sampler(this->complex));
    const auto values = Kokkos::create_mirror_view_and_copy(Kokkos::HostSpace(), a.values);
    for (std::size_t i = 0; i < values.size(); i += i < values.size() / 2 ? 1 : 7) {
      std::memcpy(reinterpret_cast<Real*>(&values(i)), &palette[i % palette.size()], sizeof(Real));
    }
    Kokkos::deep_copy(a.values, values);
    this->stored(a, [&](const auto& matrix) { EXPECT_TRUE(holds_exactly(matrix, a)); });
  }
}

TYPED_TEST(Contract, UnsortedRowsAreSortedAndDuplicatesSummed) {
  const Model messy{4, {0, 4, 4, 6, 8}, {3, 0, 3, 1, 2, 2, 1, 0}, {1, 2, 4, 8, 5, -5, 6, 7}};
  const Model clean{4, {0, 3, 3, 4, 6}, {0, 1, 3, 2, 0, 1}, {2, 8, 5, 0, 7, 6}};
  const auto a = to_crs<TypeParam>(messy);
  this->stored(a, [&](const auto& matrix) {
    EXPECT_EQ(matrix.nnz(), 6);
    EXPECT_TRUE(holds_exactly(matrix, to_crs<TypeParam>(clean)));
  });
  EXPECT_EQ(to_model(a).columns, messy.columns);
  EXPECT_EQ(to_model(a).values, messy.values);
}

TYPED_TEST(Contract, KeepsNoReferenceToTheOriginal) {
  const Model model = sampler(this->complex);
  for_each_format(model, [&](const Options& options) {
    const auto a = to_crs<TypeParam>(model);
    const int owners = a.values.use_count() + a.graph.entries.use_count() + a.graph.row_map.use_count();
    const auto matrix = compress(a, options);
    EXPECT_EQ(a.values.use_count() + a.graph.entries.use_count() + a.graph.row_map.use_count(), owners);
    Kokkos::deep_copy(a.values, 0);
    EXPECT_TRUE(holds_exactly(matrix, to_crs<TypeParam>(model)));
  });
}

TYPED_TEST(Contract, UpdateValuesReachesEveryCopy) {
  const auto before = to_crs<TypeParam>(random_matrix(Pattern::diagonals, Values::constant, 600, 600, false, 3));
  Model changed = to_model(before);
  changed.values = random_numbers(changed.nnz(), this->complex, 4);
  for (Number& value : changed.values) value = value.real() > 0 ? 2 : 0.5;
  this->stored(before, [&](const auto& matrix) {
    const auto copy = matrix;  // NOLINT(performance-unnecessary-copy-initialization)
    update_values(matrix, to_crs<TypeParam>(changed));
    EXPECT_TRUE(holds_exactly(copy, to_crs<TypeParam>(changed)));
    EXPECT_TRUE(Problem<ScalarOf<TypeParam>>(changed).is_solved_by(copy));
  });
}

}  // namespace
}  // namespace pyknos::test
