#pragma once

#include <pyknos/solvers/bicgstab.hpp>
#include <pyknos/solvers/cg.hpp>
#include <pyknos/solvers/gmres.hpp>

namespace pyknos::detail {

/// The method itself, or for `automatic` the one that suits the matrix.
inline KrylovMethod suitable_method(KrylovMethod method, bool is_hermitian) {
  if (method != KrylovMethod::automatic) return method;
  return is_hermitian ? KrylovMethod::cg : KrylovMethod::gmres;
}

/// A solver whose method is chosen at run time, and is not `automatic`.
template <class Compressed>
struct AnySolver : Solver<Compressed> {
  AnySolver(const Compressed& matrix, KrylovMethod method, const GmresOptions& gmres, const VectorStorage& vectors = {})
      : Solver<Compressed>(method == KrylovMethod::gmres      ? Solver<Compressed>(Gmres(matrix, gmres))
                           : method == KrylovMethod::bicgstab ? Solver<Compressed>(BiCgStab(matrix))
                                                              : Solver<Compressed>(Cg(matrix, vectors))) {}
};

}  // namespace pyknos::detail
