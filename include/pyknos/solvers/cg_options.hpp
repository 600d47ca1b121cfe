/// The options and the results of all solvers.
#pragma once

#include <pyknos/codecs/coding.hpp>

#include <functional>
#include <vector>

namespace pyknos {

/// `automatic` is CG if the matrix is Hermitian, to the rounding of an assembly, and otherwise GMRES.
enum class KrylovMethod { automatic, cg, gmres, bicgstab };

enum class SolveStatus {
  converged,  ///< The true residual is within the tolerance.
  out_of_iterations,
  breakdown,   ///< The matrix or the preconditioner is singular or, for CG, not definite.
  non_finite,  ///< A NaN or an infinity arose, or was given.
  stalled,     ///< Rounding, loss in the vectors or stagnation keeps the true residual above the tolerance.
};

const char* to_string(SolveStatus status);

/// The likely reason why a solve did not converge.
enum class SolveCause {
  none,
  slow_convergence,  ///< Nothing seemed wrong, but the iterations ran out.
  not_hermitian,
  singular,
  indefinite,
  indefinite_preconditioner,
  non_finite,    ///< The matrix, b, the guess or the preconditioner gave a NaN or an infinity.
  out_of_range,  ///< The scalar type cannot hold the solution.
  rounding,
  stagnation,  ///< GMRES or BiCGStab has stopped gaining.
};

/// A clause that explains the cause, and says what may help. It is empty for `none`.
const char* to_string(SolveCause cause);

struct CgOptions {
  double tolerance = 1e-8;  ///< On |b - A x| / |b|, and on CgResult::weighted_residual.
  int max_iterations = 10'000;
  /// Called after each iteration with the relative residual of the method's recurrence.
  std::function<void(int iteration, double residual)> progress{};
};

struct CgResult {
  SolveStatus status = SolveStatus::converged;
  int iterations = 0;
  double relative_residual = 0;    ///< |b - A x| / |b|, computed anew from the x that is returned.
  double recurrence_residual = 0;  ///< What the recurrence made it, which rounding lets fall further.

  /// |D^-1 (b - A x)| / |D^-1 b| for the diagonal D, if b lies mostly in rows with a far larger diagonal than the
  /// others have, such as penalty rows. Otherwise 0.
  double weighted_residual = 0;
  SolveCause cause = SolveCause::none;

  bool converged() const { return status == SolveStatus::converged; }
};

/// The results for several right-hand sides. Its own status and cause are those of the first column that failed, if any
/// did, and its own numbers are the largest of any column.
struct CgResults : CgResult {
  std::vector<CgResult> columns{};
};

/// Every method takes and gives the same types.
using SolveOptions = CgOptions;
using SolveResult = CgResult;
using SolveResults = CgResults;

namespace detail {
CgResults combine(std::vector<CgResult> columns);
}

/// How each of CG's vectors is kept between passes: plain, single, sz or zfp. All but plain need a CPU.
struct VectorStorage {
  ValueCoding b = ValueCoding::plain;
  ValueCoding x = ValueCoding::plain;
  ValueCoding r = ValueCoding::plain;   ///< The residual.
  ValueCoding z = ValueCoding::plain;   ///< The preconditioned residual.
  ValueCoding d = ValueCoding::plain;   ///< The search direction.
  ValueCoding ad = ValueCoding::plain;  ///< Its product with the matrix.
  LossOptions loss{};
};

struct GmresOptions {
  int restart = 30;                        ///< The iterations after which the basis is dropped.
  ValueCoding basis = ValueCoding::plain;  ///< Or `single`, which halves its bytes. The solution loses no accuracy.
};

}  // namespace pyknos
