#include "fixtures.hpp"

namespace pyknos::test {
namespace {

TEST(Chebyshev, EqualsIfpack2sForAnyDegreeAndNumberOfVectors) {
  const auto a = example::hpcg_matrix(world(), 6);
  change_values(*a, [](GlobalIndex i, GlobalIndex j) { return (1 + i % 3) * (1 + j % 3); });
  const auto c = tpetra::compress(*a);
  for (const int degree : {1, 2, 5, 60}) {
    SCOPED_TRACE(degree);
    const auto mine = tpetra::chebyshev(*c, ParameterList()
                                                .set("degree", degree)
                                                .set("max eigenvalue", 1.4)
                                                .set("eigenvalue ratio", 500.0)
                                                .set("boost factor", 1.2));
    ParameterList list;
    list.set("chebyshev: degree", degree)
        .set("chebyshev: max eigenvalue", 1.4)
        .set("chebyshev: ratio eigenvalue", 500.0);
    list.set("chebyshev: boost factor", 1.2);
    for (const std::size_t vectors : {1, 3, 2})
      expect_same_product(*mine, *example::ifpack2("CHEBYSHEV", a, list), Teuchos::NO_TRANS, 2, 3, vectors);

    MultiVector b = filled(a->getRowMap(), 4), x = filled(a->getRowMap(), 2, 1), wanted(x, Teuchos::Copy);
    example::ifpack2("CHEBYSHEV", a, list.set("chebyshev: zero starting solution", false))
        ->apply(MultiVector(*scattered(b), Teuchos::Copy), wanted);
    mine->smooth(*scattered(b), x);
    EXPECT_TRUE(close(x, wanted));
  }
}

TEST(Chebyshev, EstimatesTheLargestEigenvalueWhateverTheScale) {
  const auto a = example::load_matrix(world(), "gen:laplace7:12");
  change_values(*a, [](GlobalIndex i, GlobalIndex j) { return std::pow(1e3, i % 4 + j % 4); });
  const double exact = 1 + std::cos(std::acos(-1.0) / 13);
  const double estimate = tpetra::chebyshev(*tpetra::compress(*a))->max_eigenvalue();
  EXPECT_LE(estimate, exact);
  EXPECT_GT(1.1 * estimate, exact);
}

TEST(Chebyshev, MakesNoReduction) {
  const auto c = tpetra::compress(*example::hpcg_matrix(world(), 6));
  const example::Traffic traffic = traffic_of_apply(*tpetra::chebyshev(*c, ParameterList().set("degree", 3)));
  EXPECT_EQ(traffic.collectives, 0);
  EXPECT_EQ(traffic.messages, 2 * traffic_of_apply(*c).messages);
}

TEST(Chebyshev, RefusesBadInput) {
  const auto a = irregular(square(even(40)));
  const auto c = tpetra::compress(*a);
  expect_error([&] { tpetra::chebyshev(*c, ParameterList().set("degree", 0)); }, "at least 1");
  expect_error([&] { tpetra::chebyshev(*c, ParameterList().set("boost factor", not_a_number)); }, "must be finite");
  expect_error(
      [&] {
        tpetra::chebyshev(*tpetra::compress(*irregular({cyclic(40), even(40), even(40)})));
      },
      "maps must be the same");
  MultiVector x(a->getRowMap(), 1), y(a->getRowMap(), 2);
  expect_error([&] { tpetra::chebyshev(*c)->apply(x, y); }, "same number of vectors");
  expect_error([&] { tpetra::chebyshev(*c)->apply(x, x, Teuchos::TRANS); }, "no transposed mode");
  change_values(*a, [](GlobalIndex i, GlobalIndex j) { return i == 39 && j == 39 ? 0 : 1; });
  expect_error([&] { tpetra::chebyshev(*tpetra::compress(*a)); }, "missing or zero");
}

}  // namespace
}  // namespace pyknos::test
