#pragma once

#include <pyknos/codecs/coding.hpp>

#include <functional>

namespace pyknos {

enum class SolveStatus {
  converged,  ///< The true residual is within the tolerance.
  out_of_iterations,
  breakdown,   ///< The matrix or the preconditioner is not positive definite.
  non_finite,  ///< A NaN or an infinity arose, or was given.
  stalled,     ///< Rounding, or loss in the vectors, keeps the true residual above the tolerance.
};

const char* to_string(SolveStatus status);

struct CgOptions {
  double tolerance = 1e-8;  ///< On |b - A x| / |b|.
  int max_iterations = 10'000;
  /// Called after each iteration with the relative residual of CG's recurrence.
  std::function<void(int iteration, double residual)> progress{};
};

struct CgResult {
  SolveStatus status = SolveStatus::converged;
  int iterations = 0;
  double relative_residual = 0;    ///< |b - A x| / |b|, computed anew from the x that is returned.
  double recurrence_residual = 0;  ///< What the recurrence made it, which rounding lets fall further.

  bool converged() const { return status == SolveStatus::converged; }
};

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

}  // namespace pyknos
