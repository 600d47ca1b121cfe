// A solve with Belos and MueLu, and the same solve with a compressed matrix and hierarchy.
//
//   mpirun -n 2 example_muelu [N]    HPCG's stencil with N^3 rows per rank
#include "solve.hpp"

#include <pyknos/trilinos/muelu.hpp>

#include <MueLu_CreateTpetraPreconditioner.hpp>
#include <Tpetra_Core.hpp>

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  const auto A = example::hpcg_matrix(Tpetra::getDefaultComm(), argc > 1 ? std::stoi(argv[1]) : 16);
  const auto b = example::times_ones(*A);

  // With the default direct solver on the coarsest level, MueLu 13.2 takes 20 times the iterations on two ranks.
  Teuchos::ParameterList parameters;
  parameters.set("verbosity", "none").set("smoother: type", "CHEBYSHEV").set("coarse: max size", 500);
  parameters.sublist("smoother: params").set("chebyshev: degree", 2);
  parameters.set("coarse: type", "CHEBYSHEV").sublist("coarse: params").set("chebyshev: degree", 6);
  auto muelu = MueLu::CreateTpetraPreconditioner(Teuchos::RCP<Tpetra::Operator<>>(A), parameters);
  const example::Outcome plain = example::solve({"CG"}, A, muelu, b);

  const auto C = pyknos::tpetra::compress(*A, Teuchos::ParameterList().set("collective checks", false));
  const auto M = pyknos::tpetra::compress(*muelu);
  muelu = Teuchos::null;  // This frees the plain levels.

  if (A->getComm()->getRank() == 0) std::cout << M->summary();
  const example::Outcome outcome = example::solve({"CG"}, C, M, b);
  return example::compare("CG, MueLu", *A, b, plain, outcome) && outcome.converged ? 0 : 1;
}
