#include "fixtures.hpp"
#include "support/shared_data.hpp"

namespace pyknos::test {
namespace {

using example::ifpack2;

Teuchos::ParameterList relaxation(const std::string& direction, int sweeps) {
  return Teuchos::ParameterList()
      .set("relaxation: type", direction == "symmetric" ? "Symmetric Gauss-Seidel" : "Gauss-Seidel")
      .set("relaxation: backward mode", direction == "backward")
      .set("relaxation: sweeps", sweeps);
}

void expect_same_solve(const std::string& method, const RCP<const Crs>& a, const RCP<const Operator>& for_plain,
                       const RCP<const Operator>& c, const RCP<const Operator>& for_compressed) {
  MultiVector b(a->getRangeMap(), 1);
  a->apply(filled(a->getDomainMap(), 1), b);
  const example::Outcome plain = example::solve({method}, a, for_plain, b);
  const example::Outcome outcome = example::solve({method}, c, for_compressed, b);
  EXPECT_TRUE(outcome.converged);
  EXPECT_TRUE(example::agree(plain, outcome)) << plain.iterations << " iterations became " << outcome.iterations;
  EXPECT_LT(example::relative_residual(*a, outcome.x, b), 2e-8);
}

TEST(GaussSeidel, EqualsIfpack2s) {
  for (const auto& map : {even(700), cyclic(90), on_last_rank(50)}) {
    const auto a = irregular(square(map));
    const auto c = tpetra::compress(*a);
    for (const std::string direction : {"symmetric", "forward", "backward"}) {
      for (const int sweeps : {1, 3}) {
        SCOPED_TRACE(direction + " x " + std::to_string(sweeps));
        const auto mine = tpetra::gauss_seidel(
            *c, Teuchos::ParameterList().set("direction", direction).set("sweeps", sweeps).set("order", "rows"));
        const auto theirs = ifpack2("RELAXATION", a, relaxation(direction, sweeps));
        expect_same_product(*mine, *theirs, Teuchos::NO_TRANS, 1, 0, 2);

        const MultiVector b = filled(map, 1);
        MultiVector x = filled(map, 1, 1);
        MultiVector wanted(x, Teuchos::Copy);
        ifpack2("RELAXATION", a, relaxation(direction, sweeps).set("relaxation: zero starting solution", false))
            ->apply(b, wanted);
        mine->smooth(b, x);
        EXPECT_TRUE(close(x, wanted));
      }
    }
  }
}

TEST(GaussSeidel, ScalesAndTakesAnyMultivector) {
  const auto a = irregular(square(even(90)));
  const auto mine = tpetra::gauss_seidel(*tpetra::compress(*a), Teuchos::ParameterList().set("order", "rows"));
  const auto theirs = ifpack2("RELAXATION", a, relaxation("symmetric", 1));
  for (const auto& [alpha, beta] : {std::pair(2, 3), {2, 0}, {0, 3}}) {
    MultiVector both = filled(a->getRowMap(), 4);
    MultiVector wanted(both, Teuchos::Copy);
    for (const std::size_t j : {0, 3}) {
      Vector z(a->getRowMap());
      theirs->apply(*both.getVector(j), z);
      wanted.getVectorNonConst(j)->update(alpha, z, beta);
    }
    mine->apply(*scattered(both), *scattered(both), Teuchos::NO_TRANS, alpha, beta);
    EXPECT_TRUE(close(both, wanted));
  }
}

TEST(GaussSeidel, ConvergesByColours) {
  const auto a = irregular(square(even(200)));
  const auto sweeps =
      tpetra::gauss_seidel(*tpetra::compress(*a), Teuchos::ParameterList().set("order", "colours").set("sweeps", 40));
  const MultiVector b = filled(a->getRangeMap(), 1);
  MultiVector x(a->getDomainMap(), 1);
  sweeps->apply(b, x);
  EXPECT_LT(example::relative_residual(*a, x, b), 1e-12);
}

TEST(Ifpack2, PreconditionersEqualThoseOfTheOriginal) {
  const auto a = example::hpcg_matrix(world(), 6);
  const auto c = tpetra::compress(*a);
  // Gauss-Seidel is left out: across ranks, Ifpack2 13.2's throws for any matrix that is not a CrsMatrix.
  const std::pair<std::string, Teuchos::ParameterList> preconditioners[] = {
      {"RELAXATION", Teuchos::ParameterList().set("relaxation: sweeps", 3)},
      {"RELAXATION", Teuchos::ParameterList().set("relaxation: use l1", true)},
      {"CHEBYSHEV", Teuchos::ParameterList().set("chebyshev: degree", 4).set("chebyshev: max eigenvalue", 1.4)},
      {"RILUK", {}},
      {"ILUT", {}}};
  for (const auto& [type, parameters] : preconditioners) {
    SCOPED_TRACE(type);
    expect_same_product(*ifpack2(type, c, parameters), *ifpack2(type, a, parameters));
  }
}

TEST(Belos, TakesTheSameIterationsOnAStencil) {
  const auto a = example::hpcg_matrix(world(), 12);
  const auto c = tpetra::compress(*a);
  for (const char* method : {"CG", "GMRES"}) {
    expect_same_solve(method, a, Teuchos::null, c, Teuchos::null);
    expect_same_solve(method, a, ifpack2("RELAXATION", a, relaxation("symmetric", 1)), c, tpetra::gauss_seidel(*c));
  }
}

TEST(Belos, TakesTheSameIterationsOnTheSharedMatrices) {
  PYKNOS_NEED_SHARED_DATA();
  for (const auto& [method, name] : {std::pair("CG", "bcsstk16"),
                                     {"CG", "bcsstk18"},
                                     {"CG", "s1rmq4m1"},
                                     {"GMRES", "cage9"},
                                     {"GMRES", "jpwh_991"},
                                     {"GMRES", "orsreg_1"}}) {
    SCOPED_TRACE(name);
    const auto a = example::load_matrix(world(), shared_matrix(name));
    const auto c = tpetra::compress(*a);
    expect_same_solve(method, a, ifpack2("RELAXATION", a), c, ifpack2("RELAXATION", c));
  }
}

}  // namespace
}  // namespace pyknos::test
