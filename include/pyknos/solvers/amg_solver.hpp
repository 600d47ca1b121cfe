#pragma once

#include <pyknos/solvers/detail/any_solver.hpp>
#include <pyknos/solvers/detail/ordered_amg.hpp>
#include <pyknos/solvers/near_null.hpp>

namespace pyknos {

struct AmgSolverOptions : AmgOptions {
  KrylovMethod method = KrylovMethod::automatic;
  GmresOptions gmres{};
};

/// The quickest way from a CrsMatrix to a solution: a Krylov method, an exact copy of the matrix and an Amg, all in one
/// order of the rows. b and x are permuted once per solve. It serves one solve at a time.
template <class Compressed>
class AmgSolver {
 public:
  /// The arguments and the errors are those of Amg.
  template <class Crs>
  explicit AmgSolver(const Crs& a, const AmgSolverOptions& options = {})
      : AmgSolver(a, detail::NearNullInput(), options) {}

  template <class Crs>
  AmgSolver(const Crs& a, const detail::NearNullInput& near_null, const AmgSolverOptions& options = {})
      : options_(options),
        amg_(detail::input_for<Compressed>(a, caller), near_null, options, store_in(matrix_)),
        method_(detail::suitable_method(options.method, matrix_)),
        solver_(matrix_, method_, options.gmres) {}

  AmgSolver(AmgSolver&&) = default;             // NOLINT(performance-noexcept-move-constructor): a View's may throw.
  AmgSolver& operator=(AmgSolver&&) = default;  // NOLINT(performance-noexcept-move-constructor)
  ~AmgSolver() = default;

  /// Improves x towards the solution of A x = b, as Cg's `solve` does.
  SolveResult solve(const detail::InputOf<Compressed, 1>& b, const detail::OutputOf<Compressed, 1>& x,
                    const SolveOptions& options = {}) {
    return solve_columns(b, x, options).columns.front();
  }
  SolveResults solve(const detail::InputOf<Compressed, 2>& b, const detail::OutputOf<Compressed, 2>& x,
                     const SolveOptions& options = {}) {
    return solve_columns(b, x, options);
  }

  /// Takes new values in the same pattern, as Amg's does. If the matrix is refused, the solver is as it was.
  template <class Crs>
  void update_values(const Crs& a) {
    Compressed next;
    amg_.update_values(detail::input_for<Compressed>(a, caller), store_in(next));
    solve_with(next);
  }

  /// The same for the exact matrix alone, which is much quicker. The solutions are those of the new matrix, but the
  /// levels stay, so a solve takes more iterations the more the values have changed.
  template <class Crs>
  void update_matrix(const Crs& a) {
    Compressed next;
    amg_.hand_over(detail::input_for<Compressed>(a, caller), store_in(next));
    solve_with(next);
  }

  /// The method in use, which is never `automatic`.
  KrylovMethod method() const { return method_; }

  const std::vector<LevelInfo>& levels() const { return amg_.levels(); }

  /// Of the exact matrix and the levels, without the vectors.
  std::size_t bytes() const { return matrix_.bytes() + amg_.bytes(); }

 private:
  using Scalar = typename Compressed::value_type;
  using Ordered = detail::OrderedAmg<Compressed>;
  static constexpr const char* caller = "pyknos::AmgSolver";

  static detail::TakeOrdered store_in(Compressed& matrix) {
    return [&matrix](const detail::CrsInput& rows) {
      matrix = detail::build_from_unsorted<Compressed>(rows, Ordered::usual_format());
    };
  }

  void solve_with(const Compressed& matrix) {
    matrix_ = matrix;
    method_ = detail::suitable_method(options_.method, matrix_);
    solver_ = {matrix_, method_, options_.gmres};
  }

  SolveResults solve_columns(const detail::Vectors<const Scalar>& b, const detail::Vectors<Scalar>& x,
                             const SolveOptions& options) {
    detail::check_system(caller, matrix_.numRows(), matrix_.numCols(), b, x);
    amg_.to_order(b, b_);
    amg_.to_order({x.data, x.length, x.count, x.stride, x.vector_stride}, x_);
    SolveResults results = solver_.solve(b_, x_, amg_, options);
    amg_.to_user(x_, x);
    return results;
  }

  AmgSolverOptions options_;
  Compressed matrix_;
  Ordered amg_;
  KrylovMethod method_;
  detail::AnySolver<Compressed> solver_;
  typename Ordered::Columns b_, x_;
};

template <class Crs, class = std::enable_if_t<detail::has_rows<Crs>>>
AmgSolver(const Crs&, const AmgSolverOptions& = {}) -> AmgSolver<detail::CompressedOf<Crs>>;
template <class Crs>
AmgSolver(const Crs&, const detail::NearNullInput&, const AmgSolverOptions& = {})
    -> AmgSolver<detail::CompressedOf<Crs>>;

}  // namespace pyknos
