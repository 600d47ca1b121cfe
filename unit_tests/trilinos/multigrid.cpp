// Expected values come from the plain MueLu hierarchy.
#include "fixtures.hpp"

#include <pyknos/trilinos/muelu.hpp>

#include <MueLu_CreateTpetraPreconditioner.hpp>
#include <Xpetra_TpetraOperator.hpp>

namespace pyknos::test {
namespace {

using MueLuOperator = MueLu::TpetraOperator<>;
using testing::HasSubstr;
using testing::Not;

ParameterList smoother(const std::string& type, const ParameterList& parameters = {}) {
  return ParameterList().set("smoother: type", type).set("smoother: params", parameters);
}

ParameterList chebyshev(int degree = 2) {
  return smoother("CHEBYSHEV", ParameterList().set("chebyshev: degree", degree).set("chebyshev: boost factor", 1.25));
}

/// The direct solver of MueLu 13.2 is wrong on several ranks, so unless a test says otherwise the coarsest level is
/// smoothed.
RCP<MueLuOperator> muelu(const RCP<Crs>& a, ParameterList list = {}) {
  list.get("verbosity", "none");
  list.get("coarse: max size", 40);
  if (!list.isParameter("coarse: type"))
    list.set("coarse: type", "CHEBYSHEV").sublist("coarse: params").set("chebyshev: degree", 5);
  return MueLu::CreateTpetraPreconditioner(RCP<Operator>(a), list);
}

/// The coarse levels go to fewer ranks, and the coarsest to one.
ParameterList repartitioned(ParameterList list) {
  list.set("repartition: enable", true).set("repartition: start level", 1).set("repartition: min rows per proc", 100);
  list.sublist("repartition: params").set("algorithm", "block");
  return list.set("coarse: type", "KLU");
}

RCP<tpetra::Multigrid<>> in(const std::string& precision, const MueLuOperator& plain) {
  return tpetra::compress(plain, ParameterList().set("precision", precision));
}

/// A mesh in a scattered order, with values that vary.
RCP<Crs> mesh() { return example::load_matrix(world(), "gen:scattered-mesh:6000"); }

/// Returns the summary. It also checks that nothing is lost if nothing may be, and little otherwise.
std::string expect_same_cycle(const MueLuOperator& plain) {
  const MultiVector b = filled(plain.getDomainMap(), 1);
  MultiVector wanted(plain.getRangeMap(), 1), x(plain.getRangeMap(), 1);
  plain.apply(b, wanted);
  const double scale = 1 / wanted.getVector(0)->normInf();
  wanted.scale(scale);
  std::string summary;
  for (const auto& [precision, tolerance] : {std::pair("lossless", 1e-10), {"single", 1e-4}, {"half", 3e-2}}) {
    const auto cycle = in(precision, plain);
    cycle->apply(b, x, Teuchos::NO_TRANS, scale, 0);
    EXPECT_TRUE(close(x, wanted, tolerance)) << cycle->summary();
    summary = cycle->summary();
  }
  return summary;
}

void expect_same_iterations(const RCP<Crs>& a, const RCP<MueLuOperator>& plain) {
  const MultiVector b = filled(a->getRangeMap(), 1);
  const example::Solver solver{"CG", 1e-8, 200};
  const example::Outcome wanted = example::solve(solver, a, plain, b);
  EXPECT_TRUE(wanted.converged);
  const auto c = tpetra::compress(*a);
  EXPECT_NEAR(example::solve(solver, c, in("lossless", *plain), b).iterations, wanted.iterations, 1);
  const example::Outcome narrow = example::solve(solver, c, tpetra::compress(*plain), b);
  EXPECT_LE(narrow.iterations, std::max(wanted.iterations + 1, wanted.iterations * 11 / 10));
  EXPECT_LT(example::relative_residual(*a, narrow.x, b), 2e-8);
}

TEST(Multigrid, TakesTheIterationsOfMueLu) {
  for (const auto& a : {example::hpcg_matrix(world(), 14), mesh()}) {
    expect_same_iterations(a, muelu(a));
    expect_same_iterations(a, muelu(a, chebyshev()));
  }
}

TEST(Multigrid, ReplacesTheSmoothersThatItKnows) {
  const auto relaxation = [](const char* type) {
    return ParameterList()
        .set("relaxation: type", type)
        .set("relaxation: sweeps", 2)
        .set("relaxation: damping factor", 0.8);
  };
  std::vector lists{ParameterList(),
                    chebyshev(3),
                    smoother("RELAXATION", relaxation("Jacobi")),
                    smoother("RELAXATION", relaxation("Symmetric Gauss-Seidel")),
                    smoother("RELAXATION", relaxation("Gauss-Seidel")),
                    smoother("RELAXATION", relaxation("Gauss-Seidel").set("relaxation: backward mode", true)),
                    chebyshev().set("smoother: pre or post", "post"),
                    chebyshev().set("smoother: pre or post", "pre"),
                    ParameterList().set("smoother: pre type", "CHEBYSHEV").set("smoother: post type", "RELAXATION")};
  if (TRILINOS_MAJOR_VERSION >= 15)
    lists.push_back(
        smoother("CHEBYSHEV", ParameterList().set("chebyshev: degree", 3).set("chebyshev: algorithm", "fourth")));
  for (const auto& a : {example::hpcg_matrix(world(), 10), mesh(), irregular(square(even(900)))}) {
    for (const ParameterList& list : lists) EXPECT_THAT(expect_same_cycle(*muelu(a, list)), Not(HasSubstr("kept")));
  }
}

TEST(Multigrid, KeepsTheOthersAndSaysWhy) {
  const auto a = mesh();
  EXPECT_THAT(expect_same_cycle(*muelu(a, smoother("RILUK"))),
              HasSubstr("RILUK: kept, since Pyknos has no such smoother"));
  EXPECT_THAT(expect_same_cycle(*muelu(a, smoother("RELAXATION", ParameterList().set("relaxation: use l1", true)))),
              HasSubstr(R"(cannot match its parameter "relaxation: use l1")"));
  EXPECT_THAT(
      expect_same_cycle(*muelu(a, smoother("CHEBYSHEV", ParameterList().set("chebyshev: min diagonal value", 1e3)))),
      HasSubstr("a diagonal entry is too small"));
  ParameterList scaled = chebyshev();
  scaled.sublist("smoother: params").set("chebyshev: use rowsumabs diagonal scaling", true);
  EXPECT_THAT(expect_same_cycle(*muelu(a, scaled)), HasSubstr("Chebyshev of degree 2: kept"));
  EXPECT_THAT(expect_same_cycle(*muelu(a, ParameterList().set("coarse: type", "none"))), HasSubstr("No coarse solver"));
  const auto chain = example::load_matrix(world(), "gen:laplace7:20000x1x1");
  EXPECT_THAT(expect_same_cycle(*muelu(chain, ParameterList().set("max levels", 2))),
              HasSubstr("waits for the one before"));
}

TEST(Multigrid, KeepsOperatorsThatAreNoMatrices) {
  for (const bool is_implicit : {false, true}) {
    const auto plain = muelu(mesh(), repartitioned(chebyshev()).set("transpose: use implicit", is_implicit));
    using Any = RCP<Xpetra::Operator<double, int, GlobalIndex>>;
    for (const char* name : {"A", "P", "R"}) {
      MueLu::Level& level = *plain->GetHierarchy()->GetLevel(1);
      if (!level.IsAvailable(name) || level.Get<Any>(name).is_null()) continue;
      const auto matrix =
          dynamic_cast<Xpetra::CrsMatrixWrap<double, int, GlobalIndex>&>(*level.Get<Any>(name)).getCrsMatrix();
      const RCP<Operator> inner =
          dynamic_cast<Xpetra::TpetraCrsMatrix<double, int, GlobalIndex>&>(*matrix).getTpetra_CrsMatrixNonConst();
      level.Set(name, Any(new Xpetra::TpetraOperator<double, int, GlobalIndex>(inner)));
    }
    EXPECT_THAT(expect_same_cycle(*plain), testing::AllOf(HasSubstr("A: kept"), HasSubstr("P: kept"),
                                                          HasSubstr("R: kept"), HasSubstr("its matrix is kept")));
  }
}

TEST(Multigrid, FollowsRepartitioningAndImplicitTransposes) {
  const auto a = mesh();
  for (const ParameterList& list : {ParameterList(), chebyshev()}) {
    for (const bool is_implicit : {false, true}) {
      for (const bool moves_transfers : {false, true}) {
        const auto plain = muelu(a, repartitioned(list)
                                        .set("transpose: use implicit", is_implicit)
                                        .set("repartition: rebalance P and R", moves_transfers));
        EXPECT_THAT(expect_same_cycle(*plain), testing::AllOf(HasSubstr("rows on 1 rank"), Not(HasSubstr("R: kept"))));
      }
    }
    expect_same_iterations(a, muelu(a, repartitioned(list)));
  }
}

TEST(Multigrid, FollowsTheShapeOfTheCycle) {
  const auto a = example::hpcg_matrix(world(), 14);
  for (const int last_twice : {0, 1}) {
    const auto plain = muelu(a, chebyshev().set("coarse: max size", 4));
    plain->GetHierarchy()->SetCycle(MueLu::WCYCLE);
    plain->GetHierarchy()->SetCycleStartLevel(last_twice);
    plain->GetHierarchy()->SetProlongatorScalingFactor(1.3);
    expect_same_cycle(*plain);
  }
  EXPECT_THAT(expect_same_cycle(*muelu(a, ParameterList().set("max levels", 1))), HasSubstr("with 1 level,"));
}

TEST(Multigrid, TakesNearNullVectors) {
  const example::WholeMatrix whole = example::read_whole("gen:elasticity:1200");
  const auto a = example::distribute(whole, even(3600));
  const auto vectors = Teuchos::rcp(new MultiVector(filled(a->getRowMap(), 6)));
  for (int i = 0; a->getRowMap()->isNodeLocalElement(i); ++i) {
    for (int k = 0; k < 3; ++k) vectors->replaceLocalValue(i, k, i % 3 == k ? 1 : 0);
    for (int k = 3; k < 6; ++k) vectors->replaceLocalValue(i, k, std::sin(k * (i + 0.5) * i));
  }
  for (ParameterList list : {ParameterList(), chebyshev()}) {
    list.set("number of equations", 3)
        .set("rap: fix zero diagonals", true)
        .sublist("user data")
        .set("Nullspace", vectors);
    expect_same_cycle(*muelu(a, list));
    expect_same_iterations(a, muelu(a, list));
  }
}

TEST(Multigrid, ChoosesTheNarrowestSafePrecision) {
  const auto precision_for = [](const std::function<double(GlobalIndex, GlobalIndex)>& factor, const char* name) {
    const auto a = example::load_matrix(world(), name);
    const auto blur = [](GlobalIndex i) {
      return 1 + 1e-9 * std::sin(static_cast<double>(i));
    };  // So that it is no stencil.
    change_values(*a, [&](GlobalIndex i, GlobalIndex j) { return blur(i) * blur(j) * factor(i, j); });
    return tpetra::compress(*muelu(a, repartitioned(chebyshev())))->precision();
  };
  EXPECT_EQ(precision_for([](auto, auto) { return 1e20; }, "gen:laplace7:12"), Precision::half);
  EXPECT_EQ(precision_for([](auto, auto) { return 1e100; }, "gen:laplace7:12"), Precision::full);
  // With 2 on its diagonal this is the Laplacian on a line, whose least eigenvalue is about 2^-26 of that.
  EXPECT_EQ(precision_for([](GlobalIndex i, GlobalIndex j) { return i == j ? 1.0 / 3 : 1; }, "gen:laplace7:20000x1x1"),
            Precision::single);
}

TEST(Multigrid, KeepsAConstantStencilLosslessUnlessItIsSwept) {
  const auto a = example::hpcg_matrix(world(), 32);
  EXPECT_EQ(tpetra::compress(*muelu(a, chebyshev()))->precision(), Precision::full);
  EXPECT_EQ(tpetra::compress(*muelu(a))->precision(), Precision::half);
}

TEST(Multigrid, ScalesAndTakesAnyMultivector) {
  const auto plain = muelu(mesh(), chebyshev());
  const auto cycle = in("lossless", *plain);
  MultiVector both = filled(plain->getDomainMap(), 4), z(both, Teuchos::Copy), wanted(both, Teuchos::Copy);
  plain->apply(both, z);
  for (const std::size_t j : {0, 3}) wanted.getVectorNonConst(j)->update(2, *z.getVector(3 - j), 3);
  cycle->apply(*both.subView(Teuchos::tuple<std::size_t>(0, 3)), *scattered(both), Teuchos::NO_TRANS, 2, 3);
  EXPECT_TRUE(close(both, wanted, 1e-10));
}

TEST(Multigrid, FreesThePlainLevelsAndLeavesTheHierarchyAlone) {
  auto a = mesh();
  auto plain = muelu(a, repartitioned(chebyshev()));
  const auto cycle = tpetra::compress(*plain);
  EXPECT_GT(cycle->bytes(), 2 * a->getLocalMatrixDevice().nnz());
  EXPECT_LT(cycle->bytes(), in("lossless", *plain)->bytes());
  MueLu::ReuseTpetraPreconditioner(a, *plain);
  const MultiVector b = filled(a->getRangeMap(), 1);
  MultiVector wanted(b, Teuchos::Copy), x(b, Teuchos::Copy);
  plain->apply(b, wanted);

  const auto second = in("lossless", *plain);
  const auto finest = a.create_weak();
  const auto p =
      plain->GetHierarchy()->GetLevel(1)->Get<RCP<Xpetra::Matrix<double, int, GlobalIndex>>>("P").create_weak();
  a = Teuchos::null;
  plain = Teuchos::null;
  EXPECT_FALSE(finest.is_valid_ptr());
  EXPECT_FALSE(p.is_valid_ptr());
  second->apply(b, x);
  EXPECT_TRUE(close(x, wanted, 1e-10));
}

TEST(Multigrid, SendsHalfTheBytesAndMakesNoReduction) {
  for (const ParameterList& list : {ParameterList(), chebyshev()}) {
    const auto plain = muelu(example::hpcg_matrix(world(), 14), list);
    const example::Traffic theirs = traffic_of_apply(*plain), mine = traffic_of_apply(*in("half", *plain));
    EXPECT_EQ(std::tuple(mine.messages, 2 * mine.bytes, mine.collectives),
              std::tuple(theirs.messages, theirs.bytes, 0));
  }
}

TEST(Multigrid, ScalesAnyVectorIfItMayReduce) {
  const auto plain = muelu(example::hpcg_matrix(world(), 6), chebyshev());
  const auto cycle = tpetra::compress(*plain, ParameterList().set("collective checks", true).set("precision", "half"));
  for (const double scale : {1e-200, 1e200}) {
    MultiVector b = filled(plain->getDomainMap(), 1), wanted(b, Teuchos::Copy), x(b, Teuchos::Copy);
    b.scale(is_last_rank() ? 100 : 0);
    plain->apply(b, wanted);
    b.scale(scale);
    cycle->apply(b, x, Teuchos::NO_TRANS, 1 / scale, 0);
    EXPECT_TRUE(close(x, wanted, 1e-2));
  }
}

TEST(Multigrid, RefusesBadInput) {
  MueLu::Hierarchy<> empty;
  expect_error([&] { tpetra::compress(empty); }, "set it up first");
  const auto plain = muelu(example::hpcg_matrix(world(), 6), chebyshev());
  expect_error([&] { in(is_last_rank() ? "quarter" : "half", *plain); }, R"(must be one of "automatic", "half")");
  const auto cycle = in("half", *plain);
  MultiVector x(plain->getDomainMap(), 1), y(plain->getDomainMap(), 2);
  expect_error([&] { cycle->apply(x, y); }, "same number of vectors");
  expect_error([&] { cycle->apply(x, x, Teuchos::TRANS); }, "no transposed mode");
  x.putScalar(1e60);
  expect_error([&] { cycle->apply(x, x); }, "too large for floats");
  const auto checked = tpetra::compress(*plain, ParameterList().set("collective checks", true));
  expect_error([&] { checked->apply(x, is_last_rank() ? y : x); }, "same number of vectors");
}

}  // namespace
}  // namespace pyknos::test
