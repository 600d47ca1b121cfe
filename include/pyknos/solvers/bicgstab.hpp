#pragma once

#include <pyknos/solvers/detail/krylov/bicgstab_recurrence.hpp>
#include <pyknos/solvers/detail/krylov/solver.hpp>
#include <pyknos/solvers/residual.hpp>

namespace pyknos {

/// BiCGStab for any square matrix in any format. An iteration takes two products and two calls of the preconditioner.
/// The workspace serves one solve at a time.
///
/// Van der Vorst, SIAM Journal on Scientific and Statistical Computing 13, 1992.
template <class Compressed>
class BiCgStab : public detail::Solver<Compressed> {
 public:
  /// Allocates the workspace.
  /// @param matrix The matrix, which the solver shares, and so follows through `update_values`.
  /// @throws Error If the matrix is not square.
  explicit BiCgStab(const Compressed& matrix) {
    this->template set_up<detail::BiCgStabRecurrence<Compressed>>("pyknos::BiCgStab", matrix);
  }
};

}  // namespace pyknos
