#pragma once

#include <pyknos/solvers/detail/krylov/any_solver.hpp>
#include <pyknos/solvers/detail/multigrid/reordered_amg.hpp>
#include <pyknos/solvers/near_null.hpp>

namespace pyknos {

/// The options of an AmgSolver.
struct AmgSolverOptions : AmgOptions {
  KrylovMethod method = KrylovMethod::automatic;  ///< The outer iteration.
  GmresOptions gmres{};                           ///< For the case that it is GMRES.
};

/// The quickest way from a CrsMatrix to a solution: a Krylov method, an exact copy of the matrix and an Amg, all in one
/// order of the rows. b and x are permuted once per solve. It serves one solve at a time.
template <class Compressed>
class AmgSolver {
 public:
  /// Copies the matrix, and sets the levels up.
  /// @param a Any matrix that `compress` takes. No reference to it is kept.
  /// @param options The method, and how the levels are made, stored and smoothed.
  /// @throws Error If the matrix is not square, has a value that is not finite or a diagonal entry that is missing or
  /// zero, or if an option is out of range.
  template <class Crs>
  explicit AmgSolver(const Crs& a, const AmgSolverOptions& options = {})
      : AmgSolver(a, detail::NearNullInput(), options) {}

  /// Copies the matrix and sets the levels up, for a matrix whose smooth vectors are not just the constants.
  /// @param a,options As above.
  /// @param near_null A NearNull or Coordinates.
  /// @throws Error As above, and if `near_null` does not suit the matrix.
  template <class Crs>
  AmgSolver(const Crs& a, const detail::NearNullInput& near_null, const AmgSolverOptions& options = {})
      : options_(options),
        amg_(detail::input_for<Compressed>(a, caller), near_null, options, store_in(system_)),
        levels_are_hermitian_(system_.is_hermitian),
        solver_(system_.matrix, options.method, levels_are_hermitian_, options.gmres) {}

  /// A solver can be moved, but not copied.
  /// @param other The solver to take over.
  AmgSolver(AmgSolver&& other) = default;  // NOLINT(performance-noexcept-move-constructor): a View's may throw.

  /// @copydoc AmgSolver(AmgSolver&&)
  /// @return This solver.
  AmgSolver& operator=(AmgSolver&& other) = default;  // NOLINT(performance-noexcept-move-constructor)

  ~AmgSolver() = default;

  /// Improves x towards the solution of A x = b. If that fails, x is about as good as the best iterate.
  /// @param b The right-hand side, as a View of rank 1 with any stride.
  /// @param x The first guess, and then the solution.
  /// @param options When to stop.
  /// @return How the solve ended. A failure to converge is reported here, with its likely cause, and not thrown.
  /// @throws Error If the vectors do not have the length of the matrix or overlap, or if the tolerance or the iteration
  /// limit is negative.
  SolveResult solve(const detail::InputOf<Compressed, 1>& b, const detail::OutputOf<Compressed, 1>& x,
                    const SolveOptions& options = {}) {
    return solve_columns(b, x, options).columns.front();
  }

  /// Solves for several right-hand sides, one after another.
  /// @param b,x Views of rank 2 in any layout.
  /// @param options As above.
  /// @return The result of each column, and their summary.
  SolveResults solve(const detail::InputOf<Compressed, 2>& b, const detail::OutputOf<Compressed, 2>& x,
                     const SolveOptions& options = {}) {
    return solve_columns(b, x, options);
  }

  /// Takes new values, and sets the levels up again in the same order.
  /// @param a A matrix with the same pattern.
  /// @throws Error If `a` has another pattern, or would be refused by the constructor. Nothing has then changed.
  template <class Crs>
  void update_values(const Crs& a) {
    System next;
    amg_.set_up_again(detail::input_for<Compressed>(a, caller), store_in(next));
    levels_are_hermitian_ = next.is_hermitian;
    solve_with(next);
  }

  /// Takes new values for the exact matrix alone, which is much quicker. The solutions are those of the new matrix, but
  /// the levels stay, so a solve takes more iterations the more the values have changed.
  /// @param a A matrix with the same pattern.
  /// @throws Error If `a` has another pattern, or would be refused by the constructor. Nothing has then changed.
  template <class Crs>
  void update_matrix(const Crs& a) {
    System next;
    amg_.reorder(detail::input_for<Compressed>(a, caller), store_in(next));
    solve_with(next);
  }

  /// @return The method in use, which is never `automatic`.
  KrylovMethod method() const { return solver_.method(); }

  /// @return What was made of each level, the finest first.
  const std::vector<LevelInfo>& levels() const { return amg_.levels(); }

  /// @return The size of the exact matrix and the levels, without the vectors.
  std::size_t bytes() const { return system_.matrix.bytes() + amg_.bytes(); }

 private:
  using Scalar = typename Compressed::value_type;
  using Reordered = detail::ReorderedAmg<Compressed>;
  static constexpr const char* caller = "pyknos::AmgSolver";

  /// The exact matrix in the order of the finest level.
  struct System {
    Compressed matrix{};
    bool is_hermitian = false;
  };

  static detail::TakeReordered store_in(System& system) {
    return [&system](const detail::CrsInput& rows, bool is_hermitian) {
      system = {detail::build_level<Compressed>({rows}), is_hermitian};
    };
  }

  void solve_with(const System& system) {
    system_ = system;
    solver_ = {system.matrix, options_.method, system.is_hermitian && levels_are_hermitian_, options_.gmres};
  }

  SolveResults solve_columns(const detail::Vectors<const Scalar>& b, const detail::Vectors<Scalar>& x,
                             const SolveOptions& options) {
    detail::check_system(caller, system_.matrix.numRows(), system_.matrix.numCols(), b, x);
    amg_.to_inner(b, b_);
    amg_.to_inner({x.data, x.length, x.count, x.stride, x.vector_stride}, x_);
    SolveResults results = solver_.solve(b_, x_, amg_, options);
    amg_.to_user(x_, x);
    return results;
  }

  AmgSolverOptions options_;
  System system_;
  Reordered amg_;
  bool levels_are_hermitian_;
  detail::AnySolver<Compressed> solver_;
  typename Reordered::Columns b_, x_;
};

/// @cond
template <class Crs, class = std::enable_if_t<detail::has_rows<Crs>>>
AmgSolver(const Crs&, const AmgSolverOptions& = {}) -> AmgSolver<detail::CompressedOf<Crs>>;
template <class Crs>
AmgSolver(const Crs&, const detail::NearNullInput&, const AmgSolverOptions& = {})
    -> AmgSolver<detail::CompressedOf<Crs>>;
/// @endcond

}  // namespace pyknos
