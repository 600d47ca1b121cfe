// Belos CG and GMRES, each on a Tpetra::CrsMatrix and on its compressed form.
//
//   mpirun -n 2 example_belos [MATRIX]    a symmetric positive definite file or "gen:" matrix
#include "solve.hpp"

#include <pyknos/trilinos/tpetra.hpp>

#include <Tpetra_Core.hpp>

int main(int argc, char** argv) {
  using example::ifpack2;
  const Tpetra::ScopeGuard scope(&argc, &argv);
  const auto a = example::load_matrix(Tpetra::getDefaultComm(), argc > 1 ? argv[1] : "gen:diffusion7:20");
  const auto b = example::times_ones(*a);

  const auto compressed = pyknos::tpetra::compress(*a, Teuchos::ParameterList().set("collective checks", false));

  bool good = true;
  const auto run = [&](const char* method, const std::string& name, const auto& for_plain, const auto& for_compressed) {
    const example::Outcome plain = example::solve({method}, a, for_plain, b);
    const example::Outcome outcome = example::solve({method}, compressed, for_compressed, b);
    good = example::compare(method + name, *a, b, plain, outcome) && outcome.converged && good;
  };
  run("CG", "", Teuchos::null, Teuchos::null);

  // Ifpack2's Jacobi needs only apply and the diagonal, so it takes the compressed matrix.
  run("GMRES", ", Jacobi", ifpack2("RELAXATION", a), ifpack2("RELAXATION", compressed));

  const auto chebyshev = pyknos::tpetra::chebyshev(*compressed, Teuchos::ParameterList().set("degree", 3));
  Teuchos::ParameterList same;
  same.set("chebyshev: degree", 3).set("chebyshev: max eigenvalue", chebyshev->max_eigenvalue());
  run("CG", ", Chebyshev", ifpack2("CHEBYSHEV", a, same), chebyshev);

  // Ifpack2's Gauss-Seidel would copy the compressed matrix back into CRS arrays.
  Teuchos::ParameterList symmetric;
  symmetric.set("relaxation: type", "Symmetric Gauss-Seidel");
  run("CG", ", Gauss-Seidel", ifpack2("RELAXATION", a, symmetric), pyknos::tpetra::gauss_seidel(*compressed));
  return good ? 0 : 1;
}
