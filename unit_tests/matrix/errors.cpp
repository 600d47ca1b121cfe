#include "contract.hpp"

namespace pyknos::test {
namespace {

using testing::HasSubstr;

const Model two_by_three{3, {0, 2, 3}, {0, 2, 1}, {1, 2, 2}};

TEST(Errors, WrongExtentsAndModesAreNamedAndYIsUntouched) {
  for_each_format(two_by_three, [](const Options& options) {
    const auto matrix = compress(to_crs(two_by_three), options);
    const auto x = to_view(Numbers(3, 1));
    const auto y = to_view(Numbers(2, 7));
    EXPECT_THAT(error_of([&] { spmv("T", 1, matrix, x, 0, y); }),
                HasSubstr("2 x 3 matrix needs x of length 2 and y of length 3, but x has 3 and y has 2"));
    EXPECT_THAT(error_of([&] { spmv("N", 1, matrix, to_view(Numbers(2)), 0, y); }), HasSubstr("x has 2"));
    EXPECT_THAT(error_of([&] { spmv("X", 1, matrix, x, 0, y); }), HasSubstr("\"X\", but must be N, T, C or H"));
    EXPECT_THAT(error_of([&] { spmv(nullptr, 1, matrix, x, 0, y); }), HasSubstr("must be N, T, C or H"));
    EXPECT_EQ(to_vector(y), Numbers(2, 7));
    const Kokkos::View<double**> wide("wide", 3, 4);
    const Kokkos::View<double**> narrow("narrow", 2, 3);
    EXPECT_THAT(error_of([&] { spmv("N", 1, matrix, wide, 0, narrow); }), HasSubstr("x has 4 vectors, but y has 3"));
  });
}

TEST(Errors, OverlapIsRefusedButInterleavingIsNot) {
  const auto matrix = compress(to_crs(two_by_three));
  const auto memory = to_view(Numbers{1, 0, 1, 0, 1, 0});
  const auto part = [&](int first, int count, int stride) {
    return Kokkos::View<double*, Kokkos::LayoutStride>(memory.data() + first, Kokkos::LayoutStride(count, stride));
  };
  EXPECT_THAT(error_of([&] { spmv("N", 1, matrix, part(0, 3, 1), 0, part(2, 2, 1)); }), HasSubstr("overlaps y"));
  EXPECT_THAT(error_of([&] { spmv("N", 1, matrix, part(0, 3, 2), 0, part(1, 2, 3)); }), HasSubstr("overlaps y"));
  spmv("N", 1, matrix, part(0, 3, 2), 0, part(1, 2, 2));
  EXPECT_EQ(to_vector(memory), (Numbers{1, 3, 1, 2, 1, 0}));
}

TEST(Errors, MalformedMatricesAreNamed) {
  for_each_format(two_by_three, [](const Options& options) {
    const auto error_with = [&](const std::vector<int>& row_map, const std::vector<int>& columns) {
      auto a = to_crs(two_by_three);
      a.graph.row_map = to_view<int>(row_map);
      a.graph.entries = to_view<int>(columns);
      return error_of([&] { compress(a, options); });
    };
    EXPECT_THAT(error_with({0, 2, 3}, {0, 2, 3}), HasSubstr("row 1 has column 3, out of range for a matrix of 3"));
    EXPECT_THAT(error_with({0, 2, 3}, {-1, 2, 1}), HasSubstr("row 0 has column -1"));
    EXPECT_THAT(error_with({1, 2, 3}, {0, 2, 1}), HasSubstr("starts at 1"));
    EXPECT_THAT(error_with({0, 4, 3}, {0, 2, 1}), HasSubstr("falls from 4 to 3 in row 1"));
    EXPECT_THAT(error_with({0, 2, 9}, {0, 2, 1}), HasSubstr("ends at 9, but the matrix has 3 column indices"));
  });
}

TEST(Errors, UpdateValuesRefusesAnotherPatternAndKeepsTheMatrix) {
  for_each_format(two_by_three, [](const Options& options) {
    const auto matrix = compress(to_crs(two_by_three), options);
    const auto error_with = [&](const Model& a) { return error_of([&] { update_values(matrix, to_crs(a)); }); };
    EXPECT_THAT(error_with({3, {0, 2, 3}, {0, 1, 1}, {4, 5, 6}}), HasSubstr("row 0 has column 2"));
    EXPECT_THAT(error_with({3, {0, 1, 3}, {0, 1, 2}, {4, 5, 6}}), HasSubstr("row 0 has 2 entries"));
    EXPECT_THAT(error_with({4, {0, 2, 3}, {0, 2, 1}, {4, 5, 6}}), HasSubstr("the new one is 2 x 4"));
    EXPECT_TRUE(holds_exactly(matrix, to_crs(two_by_three)));
  });
}

TEST(Errors, UnknownFormatsListTheKnownOnes) {
  EXPECT_THAT(error_of([] { parse_format("zip"); }), HasSubstr("\"zip\"; the formats are auto, csr, tiled"));
  EXPECT_THAT(error_of([] { parse_format("gamma+quarter"); }), HasSubstr("the codings are plain, vi, single"));
  EXPECT_THAT(error_of([] { parse_format("csx+vi"); }), HasSubstr("there is no format csx+vi"));
  EXPECT_THAT(error_of([] { parse_format("tiled:3"); }), HasSubstr("takes no parameter"));
  EXPECT_THAT(error_of([] { parse_format("huffman:17"); }), HasSubstr("window is 17, but must be from 1 to 16"));
}

TEST(Errors, TooManyColumnsForAFormatAreNamedAndOthersStillWork) {
  const std::int64_t cols = std::int64_t{1} << 40;
  const auto a = to_crs<CrsOf<double, std::int64_t>>({cols, {0, 3}, {0, std::int64_t{1} << 32, cols - 1}, {1, 2, 3}});
  EXPECT_THAT(error_of([&] { compress(a, {Format::tiled}); }), HasSubstr("at most 2147483647 columns"));
  EXPECT_THAT(error_of([&] { compress(a, {Format::bro_hyb}); }), HasSubstr("at most 4294967294 columns"));
  for (const Format format : {Format::automatic, Format::csr_du, Format::csx}) {
    EXPECT_TRUE(holds_exactly(compress(a, {format}), a));
  }
}

}  // namespace
}  // namespace pyknos::test
