// The GPU's mapping, on whatever the default back end is. Under OpenMP its teams have a thread for each core.
#include "contract.hpp"

namespace pyknos::test {
namespace {

void expect_teams_solve(const Model& a) {
  const Problem<double> plain(a);
  const Problem<double> transposed(a, 'T');
  for_each_format(a, [&](const Options& options) {
    const auto matrix = compress(to_crs(a), options);
    EXPECT_TRUE(plain.is_solved_by<detail::TeamMapping>(matrix));
    EXPECT_TRUE(transposed.is_solved_by<detail::TeamMapping>(matrix));
  });
}

TEST(TeamMapping, MultipliesRandomMatrices) {
  for (std::uint64_t seed = 100; seed < 120 && !HasFailure(); ++seed) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    expect_teams_solve(random_mixture(false, seed));
  }
}

TEST(TeamMapping, JoinsThePiecesOfALongRow) {
  Model a = random_matrix(Pattern::scattered, Values::few, 40, 100'000, false, 1);
  for (int column = 0; column < a.cols; column += 1 + column % 3 / 2) a.add(column, column % 11);
  a.end_row();
  a.end_row();
  expect_teams_solve(a);
}

TEST(TeamMapping, MultipliesEveryPattern) {
  for (const Model& a : samplers(false)) expect_teams_solve(a);
}

}  // namespace
}  // namespace pyknos::test
