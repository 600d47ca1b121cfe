#pragma once

#include <pyknos/solvers/bicgstab.hpp>
#include <pyknos/solvers/cg.hpp>
#include <pyknos/solvers/gmres.hpp>

namespace pyknos::detail {

/// A solver whose method is chosen at run time.
template <class Compressed>
class AnySolver {
 public:
  /// For `automatic` it takes CG if `may_suit_cg`, and otherwise GMRES.
  AnySolver(const Compressed& matrix, KrylovMethod method, bool may_suit_cg, const GmresOptions& gmres,
            const VectorStorage& vectors = {})
      : matrix_(matrix),
        gmres_(gmres),
        may_turn_(method == KrylovMethod::automatic && may_suit_cg && packed_codings(vectors).empty()),
        method_(method != KrylovMethod::automatic ? method : (may_suit_cg ? KrylovMethod::cg : KrylovMethod::gmres)),
        solver_(method_ == KrylovMethod::gmres      ? Solver<Compressed>(Gmres(matrix, gmres))
                : method_ == KrylovMethod::bicgstab ? Solver<Compressed>(BiCgStab(matrix))
                                                    : Solver<Compressed>(Cg(matrix, vectors))) {}

  /// The method in use, which is never `automatic`.
  KrylovMethod method() const { return method_; }

  /// If an automatic CG finds the matrix or the preconditioner indefinite, GMRES goes on from its x, with the
  /// iterations that are left, and takes all later solves too.
  template <class Columns, class Preconditioner>
  SolveResults solve(const Columns& b, const Columns& x, const Preconditioner& preconditioner,
                     const SolveOptions& options) {
    std::vector<SolveResult> results;
    for (std::size_t k = 0; k < b.extent(1); ++k) {
      const auto solve_column = [&](const SolveOptions& own) {
        return solver_.solve(Kokkos::subview(b, Kokkos::ALL, k), Kokkos::subview(x, Kokkos::ALL, k), preconditioner,
                             own);
      };
      SolveResult& result = results.emplace_back(solve_column(options));
      if (!may_turn_ ||
          (result.cause != SolveCause::indefinite && result.cause != SolveCause::indefinite_preconditioner))
        continue;
      solver_ = Gmres(matrix_, gmres_);
      method_ = KrylovMethod::gmres;
      may_turn_ = false;
      const int spent = result.iterations;
      result = solve_column({options.tolerance, options.max_iterations - spent, [&](int iteration, double residual) {
                               if (options.progress) options.progress(spent + iteration, residual);
                             }});
      result.iterations += spent;
    }
    return combine(std::move(results));
  }

 private:
  Compressed matrix_;
  GmresOptions gmres_;
  bool may_turn_;
  KrylovMethod method_;
  Solver<Compressed> solver_;
};

}  // namespace pyknos::detail
