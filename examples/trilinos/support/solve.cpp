#include "solve.hpp"

#include <BelosLinearProblem.hpp>
#include <BelosSolverFactory_Tpetra.hpp>
#include <Ifpack2_Factory.hpp>

#include <cstdio>
#include <cstdlib>

namespace example {

Outcome solve(const Solver& solver, const RCP<const Operator>& a, const RCP<const Operator>& preconditioner,
              const MultiVector& b) {
  const auto x = Teuchos::rcp(new MultiVector(a->getDomainMap(), b.getNumVectors()));
  const auto problem =
      Teuchos::rcp(new Belos::LinearProblem<double, MultiVector, Operator>(a, x, Teuchos::rcpFromRef(b)));
  if (!preconditioner.is_null()) problem->setRightPrec(preconditioner);
  problem->setProblem();

  const auto parameters = Teuchos::parameterList();
  parameters->set("Convergence Tolerance", solver.tolerance).set("Maximum Iterations", solver.most_iterations);
  const auto manager = Belos::TpetraSolverFactory<double, MultiVector, Operator>().create(solver.method, parameters);
  manager->setProblem(problem);

  b.getMap()->getComm()->barrier();
  const double start = Teuchos::Time::wallTime();
  const bool converged = manager->solve() == Belos::Converged;
  return {converged, manager->getNumIters(), Teuchos::Time::wallTime() - start, *x};
}

RCP<const Operator> ifpack2(const std::string& type, const RCP<const Tpetra::RowMatrix<>>& a,
                            const Teuchos::ParameterList& parameters) {
  std::srand(1);  // Chebyshev estimates eigenvalues from a random vector, and a comparison needs the same one twice.
  const auto preconditioner = Ifpack2::Factory::create(type, a);
  preconditioner->setParameters(parameters);
  preconditioner->initialize();
  preconditioner->compute();
  return preconditioner;
}

double relative_residual(const Operator& a, const MultiVector& x, const MultiVector& b) {
  MultiVector r(b, Teuchos::Copy);
  a.apply(x, r, Teuchos::NO_TRANS, -1, 1);
  return r.getVector(0)->norm2() / b.getVector(0)->norm2();
}

bool agree(const Outcome& plain, const Outcome& compressed) {
  return plain.converged == compressed.converged &&
         20 * std::abs(plain.iterations - compressed.iterations) <= plain.iterations;
}

bool compare(const std::string& name, const Crs& a, const MultiVector& b, const Outcome& plain,
             const Outcome& compressed) {
  for (const Outcome* outcome : {&plain, &compressed}) {
    const double residual = relative_residual(a, outcome->x, b);
    if (a.getComm()->getRank() != 0) continue;
    std::printf("%-20s %-7s %5d iterations  residual %.5e  %8.3f s\n", name.c_str(),
                outcome == &plain ? "Tpetra" : "Pyknos", outcome->iterations, residual, outcome->seconds);
  }
  return agree(plain, compressed);
}

}  // namespace example
