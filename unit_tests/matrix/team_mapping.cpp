// The GPU's mapping, on whatever the default back end is. Under OpenMP its teams have a thread for each core.
#include "contract.hpp"
#include "support/several_vectors.hpp"

namespace pyknos::test {
namespace {

using detail::TeamMapping;

/// Runs a test on a matrix in each format, as it is encoded for a CPU and for a GPU. Either may come to a GPU.
void for_each_encoding(const Model& a, const std::function<void(const Matrix<double>&)>& test) {
  const detail::CrsInput input = detail::canonical_input(to_crs(a), "test");
  for_each_format(a, [&](const Options& options) {
    for (const bool for_gpu : {false, true}) {
      if (for_gpu && options.values == ValueCoding::zfp) continue;
      SCOPED_TRACE(for_gpu ? "for a GPU" : "for a CPU");
      test(detail::from_draft<Matrix<double>>(detail::choose_and_encode(input, {options, for_gpu}), options));
    }
  });
}

void expect_teams_solve(const Model& a) {
  const Problem<double> plain(a);
  const Problem<double> transposed(a, 'T');
  for_each_encoding(a, [&](const auto& matrix) {
    EXPECT_TRUE(plain.is_solved_by<TeamMapping>(matrix));
    EXPECT_TRUE(transposed.is_solved_by<TeamMapping>(matrix));
  });
}

TEST(TeamMapping, MultipliesRandomMatrices) {
  for (std::uint64_t seed = 100; seed < 112 && !HasFailure(); ++seed) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    expect_teams_solve(random_mixture(false, seed));
  }
}

TEST(TeamMapping, MultipliesEveryPattern) {
  for (const Model& a : samplers(false)) expect_teams_solve(a);
}

/// Its short runs also give one piece more stretches than a team has lanes.
Model with_a_long_row() {
  Model a = random_matrix(Pattern::scattered, Values::few, 40, 50'000, false, 1);
  for (int column = 0; column < a.cols; column += 1 + column % 7 / 6) a.add(column, column % 11);
  a.end_row();
  a.end_row();
  return a;
}

TEST(TeamMapping, JoinsThePiecesOfALongRow) { expect_teams_solve(with_a_long_row()); }

TEST(TeamMapping, TakesSeveralVectorsAtOnce) {
  for (const Model& a : {sampler(false), with_a_long_row()}) {
    const SeveralVectors<double> five(a, 'N', {5, true}), three(a, 'N', {3, false, 2});
    for_each_encoding(a, [&](const auto& matrix) {
      EXPECT_TRUE(five.are_solved_by<TeamMapping>(matrix));
      EXPECT_TRUE(three.are_solved_by<TeamMapping>(matrix));
    });
  }
}

/// An x with a stride of 0 stands in for one of 2^40 elements.
TEST(TeamMapping, TakesColumnsOfMoreThan32Bits) {
  using Wide = CrsOf<double, std::int64_t>;
  constexpr std::int64_t far = std::int64_t{1} << 40;
  const Model a{far + 9, {0, 2, 2, 5}, {3, far, 0, far / 2, far + 8}, {1, 2, 4, 8, 16}};
  const auto x = to_view(Numbers{3});
  for (const Format format : {Format::csr, Format::csr_du, Format::csx}) {
    const auto y = to_view(Numbers{1, 1, 1});
    const detail::Product<double> product{1, {x.data(), a.cols, 1, 0, 0}, 2, detail::vectors_of<double>(y), false};
    const auto matrix = compress(to_crs<Wide>(a), {format});
    detail::apply<void, double, TeamMapping>(Kokkos::DefaultExecutionSpace(), detail::Access::storage(matrix), false,
                                             product);
    EXPECT_EQ(to_vector(y), (Numbers{11, 2, 86})) << to_string(format);
  }
}

TEST(TeamMapping, NoLaneOfAWorkListIsLongAndNoneIsMissing) {
  const Model a = with_a_long_row();
  for (const char* name : {"csr-vi", "csr-du", "csr-du:4", "csx:horiz", "bro-coo"}) {
    const detail::HostWorkList list = detail::list_work(encoding_of(compress(to_crs(a), parse_format(name))), false);
    const auto* stretches = list.at<detail::Stretch>(list.stretches);
    std::vector<int> counts(detail::WorkList::count<detail::Stretch>(list.stretches));
    std::transform(stretches, stretches + counts.size(), counts.begin(), [](auto stretch) { return stretch.count; });
    EXPECT_THAT(counts, testing::Each(testing::Le(32))) << name;
    EXPECT_EQ(std::accumulate(counts.begin(), counts.end(), 0), a.nnz()) << name;
    ASSERT_EQ(detail::WorkList::count<detail::CutRow>(list.cut_rows), 1) << name;
    EXPECT_EQ(list.at<detail::CutRow>(list.cut_rows)->row, 40) << name;
  }
}

TEST(Recompress, KeepsTheEntriesAndChoosesAsCompressDoes) {
  using Space = Kokkos::DefaultExecutionSpace;
  const auto a = to_crs(sampler(false));
  const detail::Draft for_gpu = detail::choose_and_encode(detail::canonical_input(a, "test"), {{}, /*for_gpu=*/true});
  const auto given = detail::from_draft<Matrix<double>>(for_gpu, {});
  ASSERT_EQ(given.format(), Format::interleaved);
  EXPECT_EQ(copy_to<Kokkos::HostSpace>(given).format(), Format::interleaved);
  const auto on_host = recompress_for<Kokkos::DefaultHostExecutionSpace>(given);
  EXPECT_EQ(on_host.format(), Format::tiled);
  EXPECT_TRUE(holds_exactly(on_host, a));
  EXPECT_TRUE(Problem<double>(sampler(false)).is_solved_by(copy_to<Space>(on_host)));
  EXPECT_EQ(recompress_for<Space>(on_host).bytes(), compress(a).bytes());
  EXPECT_EQ(recompress_for<Space>(compress(a, {Format::csx})).format(), Format::csx);
  EXPECT_EQ(recompress_for<Space>(Matrix<double>()).numRows(), 0);
}

TEST(Recompress, TimesAgainWhatWasChosenByTiming) {
  using Space = Kokkos::DefaultExecutionSpace;
  const auto a = to_crs(sampler(false));
  Options timed;
  timed.goal = Goal::measured_speed;
  EXPECT_TRUE(holds_exactly(recompress_for<Space>(compress(a, timed)), a));

  // Timing leaves its winner's name in the options. This format is no candidate, so it cannot win again by chance.
  const auto again = recompress_for<Space>(compress(a, parse_format("bro-coo+vi", timed)));
  EXPECT_NE(again.format(), Format::bro_coo);
  EXPECT_NE(detail::Access::storage(again).options.format, Format::bro_coo) << "an update would go back to it";
  EXPECT_TRUE(holds_exactly(again, a));

  for (const char* name : {"sliced+half", "gamma+plain"})  // Timing never gives these.
    EXPECT_EQ(encoding_of(recompress_for<Space>(compress(a, parse_format(name, timed)))).name(), name);
}

TEST(Recompress, LosesNothingMoreAndKeepsTheOptions) {
  const auto a = to_crs(random_matrix(Pattern::scattered, Values::distinct, 300, 300, false, 1));
  Options bounded;
  bounded.loss.absolute_error = 0.2;
  for (const char* name : {"gamma+sz:6", "auto+half", "auto+single"}) {
    const auto lossy = compress(a, parse_format(name, bounded));
    const auto again = recompress_for<Kokkos::DefaultExecutionSpace>(lossy);
    EXPECT_TRUE(holds_exactly(again, decompress<CrsOf<>>(lossy))) << name;
    EXPECT_TRUE(again.is_lossy()) << name;
    update_values(again, a);
    EXPECT_TRUE(holds_exactly(again, decompress<CrsOf<>>(lossy))) << name;
  }
}

}  // namespace
}  // namespace pyknos::test
