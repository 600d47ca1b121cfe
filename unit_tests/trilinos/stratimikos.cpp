// Expected values come from Stratimikos's own Belos, MueLu and Ifpack2.
#include "fixtures.hpp"

#include <pyknos/trilinos/stratimikos.hpp>

#include <Stratimikos_MueLuHelpers.hpp>
#include <Thyra_Ifpack2PreconditionerFactory.hpp>

namespace pyknos::test {
namespace {

using Factory = RCP<Thyra::LinearOpWithSolveFactoryBase<double>>;
using ThyraOperator = RCP<const Thyra::LinearOpBase<double>>;
using ThyraSolver = Thyra::LinearOpWithSolveBase<double>;

Factory factory_of(const std::string& solver, const std::string& preconditioner, const ParameterList& for_solver = {},
                   const ParameterList& for_preconditioner = {}) {
  const auto list = Teuchos::parameterList();
  list->set("Linear Solver Type", solver).set("Preconditioner Type", preconditioner);
  ParameterList& belos = list->sublist("Linear Solver Types").sublist(solver).setParameters(for_solver);
  belos.set("Solver Type", "Pseudo Block CG").sublist("VerboseObject").set("Verbosity Level", "none");
  belos.sublist("Solver Types").sublist("Pseudo Block CG").set("Convergence Tolerance", 1e-9);
  if (preconditioner.find("MueLu") != std::string::npos) {
    ParameterList& own =
        list->sublist("Preconditioner Types").sublist(preconditioner).setParameters(for_preconditioner);
    own.set("verbosity", "none").set("coarse: max size", 40).set("coarse: type", "RELAXATION");
  }
  Stratimikos::DefaultLinearSolverBuilder builder;
  Stratimikos::enableMueLu(builder);
  if (!builder.getValidParameters()->sublist("Preconditioner Types").isSublist("Ifpack2")) {
    builder.setPreconditioningStrategyFactory(Teuchos::abstractFactoryStd<Thyra::PreconditionerFactoryBase<double>,
                                                                          Thyra::Ifpack2PreconditionerFactory<Crs>>(),
                                              "Ifpack2");
  }
  tpetra::enable(builder);
  builder.setParameterList(list);
  return builder.createLinearSolveStrategy("");
}

ThyraOperator wrapped(const RCP<const Operator>& a) { return Thyra::createConstLinearOp(a); }

/// Checks the true residual, and returns the iterations.
int iterations_of(const ThyraSolver& solver, const Operator& a) {
  const RCP<const MultiVector> b = Teuchos::rcp(new MultiVector(filled(a.getRangeMap(), 1)));
  const auto x = Teuchos::rcp(new MultiVector(a.getDomainMap(), 1));
  const auto status =
      solver.solve(Thyra::NOTRANS, *Thyra::createConstMultiVector(b), Thyra::createMultiVector(x).ptr());
  EXPECT_LT(example::relative_residual(a, *x, *b), 2e-9);
  return status.extraParameters->get<int>("Belos/Iteration Count");
}

int iterations_of(const Factory& factory, const RCP<const Operator>& a) {
  return iterations_of(*Thyra::linearOpWithSolve(*factory, wrapped(a)), *a);
}

template <class Wanted>
const Wanted* inside(const ThyraOperator& op) {
  const auto& outer = dynamic_cast<const Thyra::TpetraLinearOp<double, int, GlobalIndex, Map::node_type>&>(*op);
  return dynamic_cast<const Wanted*>(outer.getConstTpetraOperator().get());
}

TEST(Stratimikos, TakesTheIterationsOfItsOwnSolvers) {
  const auto a = example::hpcg_matrix(world(), 10);
  for (const char* preconditioner : {"None", "Ifpack2", "MueLu"}) {
    const int wanted = iterations_of(factory_of("Belos", preconditioner), a);
    EXPECT_NEAR(iterations_of(factory_of("Pyknos Belos", preconditioner), a), wanted, 1) << preconditioner;
  }
  const int wanted = iterations_of(factory_of("Belos", "MueLu"), a);
  for (const char* solver : {"Belos", "Pyknos Belos"})
    EXPECT_NEAR(iterations_of(factory_of(solver, "Pyknos MueLu"), a), wanted, 1) << solver;
}

TEST(Stratimikos, CompressesAsItsSublistsSay) {
  const auto a = example::hpcg_matrix(world(), 10);
  const auto own = [](const char* name, const char* value) {
    return ParameterList().set("Pyknos", ParameterList().set(name, value));
  };
  const auto solver = Thyra::linearOpWithSolve(
      *factory_of("Pyknos Belos", "Pyknos MueLu", own("format", "csr-vi"), own("precision", "single")), wrapped(a));
  auto& belos = dynamic_cast<Thyra::BelosLinearOpWithSolve<double>&>(*solver);
  const auto matrix = belos.extract_fwdOpSrc();
  const auto cycle = belos.extract_prec();
  EXPECT_EQ(inside<tpetra::Matrix<>>(matrix->getOp())->local().format(), Format::csr_vi);
  EXPECT_EQ(traffic_of_apply(*inside<Operator>(matrix->getOp())).collectives, 0);
  EXPECT_EQ(inside<tpetra::Multigrid<>>(cycle->getUnspecifiedPrecOp())->precision(), Precision::single);
  expect_error([&] { iterations_of(factory_of("Pyknos Belos", "None", own("fromat", "csr")), a); },
               "unknown parameter");
}

TEST(Stratimikos, FollowsANewtonLoop) {
  for (const char* reuse : {"none", "RP"}) {
    const auto factory = factory_of("Pyknos Belos", "Pyknos MueLu", {}, ParameterList().set("reuse: type", reuse));
    const auto solver = factory->createOp();
    const auto a = example::hpcg_matrix(world(), 10);
    const ThyraOperator given = wrapped(a);
    Thyra::initializeAndReuseOp(*factory, given, solver.ptr());
    const int first = iterations_of(*solver, *a);

    ThyraOperator returned;
    Thyra::uninitializeOp(*factory, solver.ptr(), Teuchos::outArg(returned));
    EXPECT_EQ(returned, given);
    change_values(*a, [](GlobalIndex i, GlobalIndex j) { return i == j ? 3.5 : 3; });
    Thyra::initializeOp(*factory, given, solver.ptr());
    EXPECT_LE(iterations_of(*solver, *a), first);

    change_values(*a, [](GlobalIndex i, GlobalIndex j) { return i == j ? 1.1 : 1; });
    Thyra::initializeAndReuseOp(*factory, given, solver.ptr());
    iterations_of(*solver, *a);
  }
}

TEST(Stratimikos, ForgetsAHierarchyWhenToldTo) {
  const auto factory =
      factory_of("Belos", "Pyknos MueLu", {}, ParameterList().set("reuse: type", "RP"))->getPreconditionerFactory();
  const auto preconditioner = Thyra::prec(*factory, wrapped(example::hpcg_matrix(world(), 6)));
  factory->uninitializePrec(preconditioner.get());
  Thyra::initializePrec(*factory, wrapped(example::hpcg_matrix(world(), 8)), preconditioner.ptr());
  EXPECT_EQ(preconditioner->getUnspecifiedPrecOp()->range()->dim(), 512 * ranks());
}

TEST(Stratimikos, TakesAnotherPatternAndOperatorsThatItCannotCompress) {
  const auto factory = factory_of("Pyknos Belos", "None");
  const auto solver = factory->createOp();
  const auto full = example::hpcg_matrix(world(), 5);
  const RCP<const Operator> operators[] = {
      full, example::load_matrix(world(), "gen:laplace7:5x5x" + std::to_string(5 * ranks())), tpetra::compress(*full)};
  for (const auto& a : operators) {
    Thyra::initializeOp(*factory, wrapped(a), solver.ptr());
    iterations_of(*solver, *a);
  }
}

}  // namespace
}  // namespace pyknos::test
