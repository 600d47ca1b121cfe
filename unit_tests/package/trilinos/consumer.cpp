#include <pyknos/solvers.hpp>
#include <pyknos/trilinos/stratimikos.hpp>

#include <Tpetra_Core.hpp>

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  Stratimikos::DefaultLinearSolverBuilder builder;
  pyknos::tpetra::enable(builder);
  const bool is_offered = builder.getValidParameters()->sublist("Preconditioner Types").isSublist("Pyknos MueLu");
  return is_offered && Tpetra::getDefaultComm()->getSize() == 2 ? 0 : 1;
}
