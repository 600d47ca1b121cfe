#pragma once

#include <pyknos/solvers/detail/krylov/cg_recurrence.hpp>
#include <pyknos/solvers/detail/krylov/solver.hpp>
#include <pyknos/solvers/residual.hpp>

namespace pyknos {

/// Preconditioned conjugate gradients for a Hermitian matrix in any format that is positive or negative definite. The
/// workspace is allocated once, and serves one solve at a time.
template <class Compressed>
class Cg : public detail::Solver<Compressed> {
 public:
  /// Allocates the workspace.
  /// @param matrix The matrix, which the solver shares, and so follows through `update_values`.
  /// @param storage How the method's vectors are kept.
  /// @throws Error If the matrix is not square, or if a vector is to be packed on a GPU.
  explicit Cg(const Compressed& matrix, const VectorStorage& storage = {}) {
    this->template set_up<detail::CgRecurrence<Compressed>>("pyknos::Cg", matrix, storage);
  }
};

}  // namespace pyknos
