/// Belos and Ifpack2, as any application calls them. Nothing here knows whether a matrix is compressed.
#pragma once

#include "problems.hpp"

namespace example {

struct Solver {
  std::string method = "CG";  ///< Or another name that Belos knows, such as "GMRES".
  double tolerance = 1e-8;
  int most_iterations = 2000;
};

struct Outcome {
  bool converged;
  int iterations;
  double seconds;
  MultiVector x;
};

/// Solves A x = b from x = 0. The preconditioner may be null.
Outcome solve(const Solver& solver, const RCP<const Operator>& a, const RCP<const Operator>& preconditioner,
              const MultiVector& b);

/// An Ifpack2 preconditioner, ready to apply.
RCP<const Operator> ifpack2(const std::string& type, const RCP<const Tpetra::RowMatrix<>>& a,
                            const Teuchos::ParameterList& parameters = {});

/// |b - A x| / |b| for the first vector.
double relative_residual(const Operator& a, const MultiVector& x, const MultiVector& b);

/// Whether two solves took the same number of iterations, within 5%.
bool agree(const Outcome& plain, const Outcome& compressed);

/// Prints a line on rank 0 for each of two solves, with residuals by the original matrix. Returns whether they agree.
bool compare(const std::string& name, const Crs& a, const MultiVector& b, const Outcome& plain,
             const Outcome& compressed);

}  // namespace example
