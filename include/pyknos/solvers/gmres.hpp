#pragma once

#include <pyknos/solvers/detail/krylov/gmres_recurrence.hpp>
#include <pyknos/solvers/detail/krylov/solver.hpp>
#include <pyknos/solvers/residual.hpp>

namespace pyknos {

/// Restarted, flexible GMRES for any square matrix in any format. The preconditioner may change from call to call. Each
/// vector of the basis is allocated when a solve first needs it. The workspace serves one solve at a time.
///
/// Saad, "A flexible inner-outer preconditioned GMRES algorithm", SIAM Journal on Scientific Computing 14, 1993.
template <class Compressed>
class Gmres : public detail::Solver<Compressed> {
 public:
  /// Allocates the workspace.
  /// @param matrix The matrix, which the solver shares, and so follows through `update_values`.
  /// @param options The length of a cycle, and how its basis is kept.
  /// @throws Error If the matrix is not square, the restart is not positive, or the basis is neither plain nor single.
  explicit Gmres(const Compressed& matrix, const GmresOptions& options = {}) {
    this->template set_up<detail::GmresRecurrence<Compressed>>("pyknos::Gmres", matrix, options);
  }
};

}  // namespace pyknos
