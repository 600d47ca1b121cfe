// A solve whose solver and preconditioner are chosen in an XML file. One line makes Pyknos a choice there.
//
//   mpirun -n 2 example_stratimikos stratimikos.xml [N]    HPCG's stencil with N^3 rows per rank
#include "solve.hpp"

#include <pyknos/trilinos/stratimikos.hpp>

#include <Stratimikos_MueLuHelpers.hpp>
#include <Teuchos_XMLParameterListHelpers.hpp>
#include <Tpetra_Core.hpp>

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  const auto comm = Tpetra::getDefaultComm();
  if (argc < 2) {
    if (comm->getRank() == 0) std::cerr << "usage: example_stratimikos FILE.xml [N]\n";
    return 2;
  }
  const Teuchos::RCP<const Tpetra::Operator<>> A = example::hpcg_matrix(comm, argc > 2 ? std::stoi(argv[2]) : 16);
  const auto b = Teuchos::rcp(new const example::MultiVector(example::times_ones(*A)));
  const auto x = Teuchos::rcp(new example::MultiVector(A->getDomainMap(), 1));

  Stratimikos::DefaultLinearSolverBuilder builder;
  Stratimikos::enableMueLu(builder);
  pyknos::tpetra::enable(builder);
  builder.setParameterList(Teuchos::getParametersFromXmlFile(argv[1]));

  const auto solver = Thyra::linearOpWithSolve(*builder.createLinearSolveStrategy(""), Thyra::createConstLinearOp(A));
  const auto status =
      solver->solve(Thyra::NOTRANS, *Thyra::createConstMultiVector(b), Thyra::createMultiVector(x).ptr());

  const double residual = example::relative_residual(*A, *x, *b);
  if (comm->getRank() == 0) std::cout << "relative residual " << residual << '\n';
  return status.solveStatus == Thyra::SOLVE_STATUS_CONVERGED && residual < 1e-7 ? 0 : 1;
}
