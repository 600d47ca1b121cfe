#include "support/views.hpp"
#include "support/zoo.hpp"

#include <pyknos/gallery/generate.hpp>

#include <gmock/gmock.h>

namespace pyknos::test {
namespace {

TEST(Choice, FewMultiplicationsKeepCsrAndManyDoNot) {
  const auto a = generate<CrsOf<>>("hpcg:32");
  Options options;
  options.multiplications = 2;
  EXPECT_EQ(compress(a, options).format(), Format::csr);
  options.multiplications = 100'000;
  EXPECT_NE(compress(a, options).format(), Format::csr);
}

TEST(Choice, FewestBytesComesCloseToTheSmallestFormat) {
  if (!detail::runs_on_host<Kokkos::DefaultExecutionSpace>) GTEST_SKIP() << "a GPU has fewer candidates";
  Options options;
  options.goal = Goal::size;
  for (const char* spec : {"hpcg:24", "mesh:9000", "diffusion7:24", "elasticity:2000", "rmat:12", "dense:300"}) {
    const auto a = generate<CrsOf<>>(spec);
    std::size_t smallest = SIZE_MAX;
    for (const char* format :
         {"csr", "tiled", "csr-du:8", "csr-vi", "csr-duvi:8", "csx", "bro-hyb", "bro-hyb+vi", "domains"}) {
      smallest = std::min(smallest, compress(a, parse_format(format)).bytes());
    }
    EXPECT_LE(compress(a, options).bytes(), 1.1 * smallest) << spec;
  }
}

TEST(Choice, TimedCandidatesGiveAnExactMatrixThatCanBeUpdated) {
  Options options;
  options.goal = Goal::measured_speed;
  Model a = sampler(false);
  const auto matrix = compress(to_crs(a), options);
  EXPECT_TRUE(holds_exactly(matrix, to_crs(a)));
  a.values = random_numbers(a.nnz(), false, 1);
  update_values(matrix, to_crs(a));
  EXPECT_TRUE(holds_exactly(matrix, to_crs(a)));
}

TEST(Choice, RoundingIsUsedOnlyWhereItSavesAndIsReported) {
  const auto a = generate<CrsOf<>>("diffusion7:24");
  Options options = parse_format("auto+single");
  const auto rounded = compress(a, options);
  EXPECT_EQ(rounded.is_lossy(), !holds_exactly(rounded, a));
  EXPECT_EQ(rounded.is_lossy(), rounded.bytes() < compress(a).bytes());
  EXPECT_TRUE(rounded.is_lossy());
  options.multiplications = 1;
  const auto kept = compress(a, options);
  EXPECT_FALSE(kept.is_lossy());
  EXPECT_TRUE(holds_exactly(kept, a));
}

TEST(Choice, TheGpuModelTakesSlicesForAStencil) {
  const auto a = generate<CrsOf<>>("diffusion7:32");
  const detail::Choice choice = detail::choose_format(detail::canonical_input(a, "test"), {{}, true});
  EXPECT_EQ(choice.ranking.front().request.format, Format::interleaved);
  EXPECT_THAT(choice.reason, testing::HasSubstr("of CSR's bytes"));
}

}  // namespace
}  // namespace pyknos::test
