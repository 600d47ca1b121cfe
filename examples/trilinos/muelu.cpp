// MueLu builds its hierarchy from the original matrix, and CG multiplies by the compressed one.
//
//   mpirun -n 2 example_muelu [N]    HPCG's stencil with N^3 rows a rank
#include "solve.hpp"

#include <pyknos/trilinos/tpetra.hpp>

#include <MueLu_CreateTpetraPreconditioner.hpp>
#include <Tpetra_Core.hpp>

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  const auto a = example::hpcg_matrix(Tpetra::getDefaultComm(), argc > 1 ? std::stoi(argv[1]) : 16);
  const auto b = example::times_ones(*a);

  // With the default direct solver on the coarsest level, MueLu 13.2 takes 20 times the iterations on two ranks.
  Teuchos::ParameterList parameters;
  parameters.set("verbosity", "none").set("smoother: type", "CHEBYSHEV").set("coarse: max size", 500);
  parameters.sublist("smoother: params").set("chebyshev: degree", 2);
  parameters.set("coarse: type", "CHEBYSHEV").sublist("coarse: params").set("chebyshev: degree", 6);
  const auto multigrid = MueLu::CreateTpetraPreconditioner(Teuchos::RCP<example::Operator>(a), parameters);

  const auto compressed = pyknos::tpetra::compress(*a);

  const example::Outcome plain = example::solve({"CG"}, a, multigrid, b);
  const example::Outcome outcome = example::solve({"CG"}, compressed, multigrid, b);
  return example::compare("CG, MueLu", *a, b, plain, outcome) && outcome.converged ? 0 : 1;
}
