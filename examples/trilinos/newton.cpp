// Newton's method for K u + u^3 = 1, where K is a diffusion matrix. The Jacobian J = K + 3 u^2 keeps its pattern, so it
// is compressed once, and each step only writes its new values.
//
//   mpirun -n 2 example_newton [MATRIX]    a symmetric positive definite file or "gen:" matrix
#include "solve.hpp"

#include <pyknos/trilinos/tpetra.hpp>

#include <Tpetra_Core.hpp>

#include <cstdio>

namespace {

using Vector = Tpetra::Vector<>;

/// Sets the Jacobian's values, and the residual 1 - K u - u^3.
void assemble(const example::Crs& K, const Vector& u, example::Crs& J, Vector& residual) {
  Vector squares(u.getMap()), diagonal(u.getMap());
  squares.elementWiseMultiply(1, u, u, 0);
  residual.putScalar(1);
  K.apply(u, residual, Teuchos::NO_TRANS, -1, 1);
  residual.elementWiseMultiply(-1, squares, u, 1);

  K.getLocalDiagCopy(diagonal);
  diagonal.update(3, squares, 1);
  const auto values = diagonal.getData();
  J.resumeFill();
  for (int row = 0; row < values.size(); ++row) {
    const example::GlobalIndex index = u.getMap()->getGlobalElement(row);
    J.replaceGlobalValues(index, 1, &values[row], &index);
  }
  J.fillComplete();
}

}  // namespace

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  const auto comm = Tpetra::getDefaultComm();
  const auto K = example::load_matrix(comm, argc > 1 ? argv[1] : "gen:diffusion7:20");
  example::Crs J(*K, Teuchos::Copy);
  Vector u(K->getDomainMap()), residual(K->getRangeMap());
  u.putScalar(1);

  const auto C = pyknos::tpetra::compress(J, Teuchos::ParameterList().set("collective checks", false));
  for (int step = 0; step < 20; ++step) {
    assemble(*K, u, J, residual);
    const double norm = residual.norm2();
    if (comm->getRank() == 0) std::printf("step %d: residual %.3e\n", step, norm);
    if (norm < 1e-9) return 0;
    C->update_values(J);
    u.update(1, example::solve({"CG"}, C, pyknos::tpetra::chebyshev(*C), residual).x, 1);
  }
  return 1;
}
