/// The options and the results of all solvers.
#pragma once

#include <pyknos/codecs/coding.hpp>

#include <functional>
#include <vector>

namespace pyknos {

/// The outer iteration of an AmgSolver.
enum class KrylovMethod {
  automatic,  ///< CG if the matrix is Hermitian, and GMRES if it is not, or once CG finds it indefinite.
  cg,         ///< See Cg.
  gmres,      ///< See Gmres.
  bicgstab,   ///< See BiCgStab.
};

/// How a solve ended.
enum class SolveStatus {
  converged,          ///< The true residual is within the tolerance.
  out_of_iterations,  ///< CgOptions::max_iterations was reached.
  breakdown,          ///< The matrix or the preconditioner is singular or, for CG, not definite.
  non_finite,         ///< A NaN or an infinity arose, or was given.
  stalled,            ///< Rounding, loss in the vectors or stagnation keeps the true residual above the tolerance.
};

/// @param status Any of them.
/// @return Its name.
const char* to_string(SolveStatus status);

/// The likely reason why a solve did not converge.
enum class SolveCause {
  none,                       ///< The solve has converged.
  slow_convergence,           ///< Nothing seemed wrong, but the iterations ran out.
  not_hermitian,              ///< CG was given a matrix that is not Hermitian.
  singular,                   ///< A search direction was a null vector of the matrix, or close to one.
  indefinite,                 ///< CG was given a matrix that is not definite.
  indefinite_preconditioner,  ///< CG was given a preconditioner that is not definite.
  non_finite,                 ///< The matrix, b, the guess or the preconditioner gave a NaN or an infinity.
  out_of_range,               ///< The scalar type cannot hold the solution.
  rounding,                   ///< The tolerance is below what the scalar type can reach.
  stagnation,                 ///< GMRES or BiCGStab has stopped gaining.
};

/// @param cause Any of them.
/// @return A clause that explains the cause, and says what may help. It is empty for `none`.
const char* to_string(SolveCause cause);

/// When a solve stops. Every method takes it, under the name SolveOptions.
struct CgOptions {
  double tolerance = 1e-8;      ///< On |b - A x| / |b|, and on CgResult::weighted_residual.
  int max_iterations = 10'000;  ///< The solve gives up after so many.
  /// Called after each iteration with the relative residual of the method's recurrence.
  std::function<void(int iteration, double residual)> progress{};
};

/// How a solve ended. Every method returns it, under the name SolveResult.
struct CgResult {
  SolveStatus status = SolveStatus::converged;  ///< Whether it has converged, and if not, what ended it.
  int iterations = 0;                           ///< How many the solve took.
  double relative_residual = 0;                 ///< |b - A x| / |b|, computed anew from the x that is returned.
  double recurrence_residual = 0;               ///< The recurrence's estimate, which rounding lets fall further.

  /// |D^-1 (b - A x)| / |D^-1 b| for the diagonal D, if b lies mostly in rows with a far larger diagonal than the
  /// others have, such as penalty rows. Otherwise 0.
  double weighted_residual = 0;
  SolveCause cause = SolveCause::none;  ///< The likely reason for a failure.

  /// @return Whether the status is `converged`.
  bool converged() const { return status == SolveStatus::converged; }
};

/// The results for several right-hand sides. Its own status and cause are those of the first column that failed, if any
/// did, and its own numbers are the largest of any column.
struct CgResults : CgResult {
  std::vector<CgResult> columns{};  ///< The result of each right-hand side.
};

using SolveOptions = CgOptions;  ///< The options of every method.
using SolveResult = CgResult;    ///< The result of every method.
using SolveResults = CgResults;  ///< The results for several right-hand sides.

namespace detail {
/// Summarises the results of several columns.
CgResults combine(std::vector<CgResult> columns);
}  // namespace detail

/// How each of CG's vectors is kept between passes: plain, single, sz or zfp. All but plain need a CPU.
struct VectorStorage {
  ValueCoding b = ValueCoding::plain;   ///< The right-hand side.
  ValueCoding x = ValueCoding::plain;   ///< The iterate.
  ValueCoding r = ValueCoding::plain;   ///< The residual.
  ValueCoding z = ValueCoding::plain;   ///< The preconditioned residual.
  ValueCoding d = ValueCoding::plain;   ///< The search direction.
  ValueCoding ad = ValueCoding::plain;  ///< The matrix times the search direction.
  LossOptions loss{};                   ///< The bounds for `sz` and `zfp`.
};

/// The options of a Gmres.
struct GmresOptions {
  int restart = 30;                        ///< The iterations after which the basis is dropped.
  ValueCoding basis = ValueCoding::plain;  ///< Or `single`, which halves its bytes. The solution loses no accuracy.
};

}  // namespace pyknos
