#pragma once

#include <pyknos/solvers/bicgstab.hpp>
#include <pyknos/solvers/cg.hpp>
#include <pyknos/solvers/gmres.hpp>

#include <variant>

namespace pyknos::detail {

/// The method itself, or for `automatic` the one that suits the matrix.
template <class Compressed>
KrylovMethod suitable_method(KrylovMethod method, const Compressed& matrix) {
  if (method != KrylovMethod::automatic) return method;
  return is_hermitian(matrix) ? KrylovMethod::cg : KrylovMethod::gmres;
}

/// A solver whose method is chosen at run time.
template <class Compressed>
class AnySolver {
 public:
  /// The method is not `automatic`.
  AnySolver(const Compressed& matrix, KrylovMethod method, const GmresOptions& gmres, const VectorStorage& vectors = {})
      : solver_(method == KrylovMethod::gmres      ? Variant(Gmres(matrix, gmres))
                : method == KrylovMethod::bicgstab ? Variant(BiCgStab(matrix))
                                                   : Variant(Cg(matrix, vectors))) {}

  template <class Preconditioner>
  SolveResults solve(const InputOf<Compressed, 2>& b, const OutputOf<Compressed, 2>& x,
                     const Preconditioner& preconditioner, const SolveOptions& options) {
    return std::visit([&](auto& solver) { return solver.solve(b, x, preconditioner, options); }, solver_);
  }

 private:
  using Variant = std::variant<Cg<Compressed>, Gmres<Compressed>, BiCgStab<Compressed>>;
  Variant solver_;
};

}  // namespace pyknos::detail
