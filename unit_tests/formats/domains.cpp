// That the domains format finds symmetry, blocks and a better order, and holds every matrix whatever it finds.
#include "domains.hpp"

#include "support/several_vectors.hpp"

#include <pyknos/formats/detail/chunk_shares.hpp>
#include <pyknos/gallery/generate.hpp>
#include <pyknos/matrix/detail/encoding/validate.hpp>

#include <gmock/gmock.h>

namespace pyknos::test {
namespace {

template <class Scalar>
Model mesh_for(Mesh mesh) {
  mesh.is_complex = detail::is_complex<Scalar>;
  mesh.epsilon = epsilon<Scalar>;
  return mesh.assemble();
}

template <class F>
void for_each_scalar(const F& f) {
  for_precompiled<double, float, Kokkos::complex<double>, Kokkos::complex<float>>(f);
}

/// The parameter is the unknowns per node.
class Domains : public testing::TestWithParam<int> {
 protected:
  static Mesh mesh(Mirrors mirrors, bool has_boundaries) {
    return {std::max(40 / GetParam(), 6), GetParam(), mirrors, true, has_boundaries};
  }
};

TEST_P(Domains, HoldAndMultiplyEveryKindOfMesh) {
  for_each_scalar([](auto zero) {
    using Scalar = decltype(zero);
    for (const Mirrors mirrors : {Mirrors::equal, Mirrors::rounded, Mirrors::conjugate, Mirrors::unrelated}) {
      if (mirrors == Mirrors::conjugate && !detail::is_complex<Scalar>) continue;
      SCOPED_TRACE(testing::Message() << sizeof(Scalar) << " bytes, mirrors " << static_cast<int>(mirrors));
      const Model model = mesh_for<Scalar>(mesh(mirrors, mirrors != Mirrors::equal));
      const auto a = to_crs<CrsOf<Scalar>>(model);
      const Problem<Scalar> plain(model), transposed(model, 'H'), conjugated(model, 'C');
      for (const auto& matrix : {in_small_domains(a), compress(a, {Format::domains})}) {
        EXPECT_EQ(error_of([&] { detail::validate_bytes(encoding_of(matrix)); }), "(nothing was thrown)");
        EXPECT_TRUE(holds_exactly(matrix, a));
        for_each_kernel([&] { EXPECT_TRUE(plain.is_solved_by(matrix)); });
        EXPECT_TRUE(transposed.is_solved_by(matrix));
        EXPECT_TRUE(conjugated.is_solved_by(matrix));
      }
    }
  });
}

TEST_P(Domains, TeamsAndSeveralVectorsMultiplyThem) {
  const Model a = mesh(Mirrors::rounded, true).assemble();
  for (const auto& matrix : {in_small_domains(to_crs(a)), compress(to_crs(a), {Format::domains})}) {
    EXPECT_TRUE(Problem<double>(a).is_solved_by<detail::TeamMapping>(matrix));
    EXPECT_TRUE(Problem<double>(a, 'T').is_solved_by<detail::TeamMapping>(matrix));
    EXPECT_TRUE(SeveralVectors<double>(a, 'N', {15, true}).are_solved_by(matrix));
    EXPECT_TRUE(SeveralVectors<double>(a, 'N', {12, true}).are_solved_by(matrix));
    EXPECT_TRUE(SeveralVectors<double>(a, 'N', {11, false, 2}).are_solved_by(matrix));
    EXPECT_TRUE(SeveralVectors<double>(a, 'H', {3, false}).are_solved_by(matrix));
  }
}

TEST_P(Domains, NonFiniteNumbersStayInTheirRows) {
  Model a = mesh(Mirrors::rounded, true).assemble();
  Numbers x = random_numbers(a.cols, false, 1);
  for (std::int64_t i = 7; i < a.cols; i += 211) x[i] = i % 2 == 0 ? HUGE_VAL : std::nan("");
  for (std::int64_t i = 5; i < a.nnz(); i += 1999) a.values[i] = HUGE_VAL;
  const auto matrix = in_small_domains(to_crs(a));
  const Problem<double> problem(a, 'N', 1, x, 0, Numbers(a.rows(), std::nan("")));
  EXPECT_TRUE(holds_exactly(matrix, to_crs(a)));
  for_each_kernel([&] { EXPECT_TRUE(problem.is_solved_by(matrix)); });
}

/// A node has itself and six neighbours, so it stores four blocks of seven if they are paired.
TEST_P(Domains, StoreEachPairOnceAndOneIndexPerBlock) {
  const double block = GetParam() * GetParam();
  const auto layout = [](auto zero, Mirrors mirrors) -> detail::Layout {
    using Scalar = decltype(zero);
    const Mesh large{std::max(90 / GetParam(), 20), GetParam(), mirrors, false};
    return encoding_of(compress(to_crs<CrsOf<Scalar>>(mesh_for<Scalar>(large)), {Format::domains}));
  };
  const auto value_bytes = [](const detail::Layout& a) { return static_cast<double>(a.values.bytes) / a.nnz; };
  constexpr double slack = 1.25;  // For the edges of the mesh, padding and exceptions.
  EXPECT_LT(value_bytes(layout(0.0, Mirrors::equal)), 8 * 4.0 / 7 * slack);
  EXPECT_LT(value_bytes(layout(0.0, Mirrors::rounded)), 9 * 4.0 / 7 * slack);
  for_precompiled<Kokkos::complex<double>>([&](auto zero) {
    EXPECT_LT(value_bytes(layout(zero, Mirrors::equal)), 16 * 4.0 / 7 * slack);
    EXPECT_LT(value_bytes(layout(zero, Mirrors::conjugate)), 18 * 4.0 / 7 * slack);
  });
  const detail::Layout unpaired = layout(0.0, Mirrors::unrelated);
  EXPECT_LT(value_bytes(unpaired), 8 * slack);
  EXPECT_LT(static_cast<double>(unpaired.indices.bytes) / unpaired.nnz, 2 / block * 1.6);
}

INSTANTIATE_TEST_SUITE_P(Unknowns, Domains, testing::Values(1, 2, 3, 4, 5, 6, 7, 8, 11));

TEST(DomainsOf, RowsThatAllMeetInOneColumnAreStillAddedUp) {
  Model a{300};  // No order of these links keeps a slice's lanes apart.
  for (int row = 0; row < 299; ++row, a.end_row()) a.add(299, row + 1);
  for (int column = 0; column < 299; ++column) a.add(column, column + 1);
  a.end_row();
  const auto matrix = compress(to_crs(a), {Format::domains});
  EXPECT_TRUE(holds_exactly(matrix, to_crs(a)));
  for_each_kernel([&] { EXPECT_TRUE(Problem<double>(a).is_solved_by(matrix)); });
}

TEST(DomainsOf, AScatteredMeshAreReorderedSmallAndEvenlyShared) {
  if (!detail::runs_on_host<Kokkos::DefaultExecutionSpace>) GTEST_SKIP() << "a GPU never chooses domains";
  const auto a = generate<CrsOf<>>("scattered-mesh:80000");
  const auto matrix = compress(a);
  ASSERT_EQ(matrix.format(), Format::domains);
  EXPECT_TRUE(encoding_of(matrix).is_reordered());
  EXPECT_LT(matrix.bytes(), 7 * matrix.nnz());
  EXPECT_LT(detail::busiest_share(encoding_of(matrix), 64), 1.05);
  EXPECT_TRUE(holds_exactly(matrix, a));
  EXPECT_FALSE(encoding_of(compress(generate<CrsOf<>>("mesh:30000"), {Format::domains})).is_reordered());
}

TEST(DomainsOf, GeneratedRowsAreUsedOnlyByName) {
  const Model a = Mesh{100, 3}.assemble();
  const auto generate_row = [&](std::int64_t row, auto& sink) {
    for (std::int64_t i = a.row_map[row]; i < a.row_map[row + 1]; ++i) sink.add(a.columns[i], a.values[i].real());
  };
  EXPECT_NE(compress_rows<Matrix<double>>(a.rows(), a.cols, generate_row).format(), Format::domains);
  const auto named = compress_rows<Matrix<double>>(a.rows(), a.cols, generate_row, {Format::domains});
  EXPECT_TRUE(same_bits(encoding_of(named).bytes_on_host(),
                        encoding_of(compress(to_crs(a), {Format::domains})).bytes_on_host()));
}

TEST(DomainsOf, TooWideAMatrixAreRefused) {
  const auto wide = to_crs<CrsOf<double, std::int64_t>>({std::int64_t{1} << 31, {0, 1}, {5}, {1}});
  EXPECT_THAT(error_of([&] { compress(wide, {Format::domains}); }), testing::HasSubstr("at most 2147483647 rows or"));
}

TEST(Nearby, DeltasReachExactlyTheirRange) {
  std::int8_t deltas[2];
  for (const int units : {-128, -127, -1, 0, 1, 127, 128}) {
    const double other = 1.5 + units * 0x1p-52;
    ASSERT_EQ(detail::find_deltas(1.5, other, deltas), std::abs(units) <= 127) << units;
    EXPECT_TRUE(std::abs(units) > 127 || detail::nudged(1.5, deltas) == other) << units;
  }
  using Pair = detail::Complex<float>;
  const Pair near(1.5F + 63 * 0x1p-23F, -3 - 63 * 0x1p-22F);
  ASSERT_TRUE(detail::find_deltas(Pair(1.5, 3), near, deltas));
  EXPECT_TRUE(detail::nudged(Pair(1.5, 3), deltas) == near);
  EXPECT_FALSE(detail::find_deltas(Pair(1.5, 3), Pair(1.5F + 64 * 0x1p-23F, 3), deltas));
}

}  // namespace
}  // namespace pyknos::test
