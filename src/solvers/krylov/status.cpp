#include <pyknos/solvers/cg_options.hpp>

#include <algorithm>
#include <cmath>

namespace pyknos {

const char* to_string(SolveStatus status) {
  constexpr const char* names[] = {"converged", "out of iterations", "breakdown", "non-finite", "stalled"};
  return names[static_cast<int>(status)];
}

const char* to_string(SolveCause cause) {
  switch (cause) {
    case SolveCause::slow_convergence:
      return "it converges slowly, so allow more iterations or use a stronger preconditioner";
    case SolveCause::not_hermitian:
      return "the matrix is not symmetric (Hermitian), which CG needs, so use GMRES";
    case SolveCause::singular:
      return "the matrix seems singular, as with pure Neumann conditions or a body that is not held, and b has a part "
             "that no x can match; remove that part from b, or fix an unknown";
    case SolveCause::indefinite:
      return "the matrix is not positive definite, nor negative definite, and CG needs one of the two, so try GMRES";
    case SolveCause::indefinite_preconditioner:
      return "the preconditioner is not positive definite, nor negative definite, so the matrix may not be either";
    case SolveCause::non_finite:
      return "the matrix, b, the guess or the preconditioner gave a NaN or an infinity";
    case SolveCause::out_of_range:
      return "the solution is too large or too small for the scalar type, so scale the system";
    case SolveCause::rounding:
      return "rounding or lossy storage allows no less, so raise the tolerance";
    case SolveCause::stagnation:
      return "the residual has stopped falling, so use a stronger preconditioner, a longer restart or another method; "
             "the matrix may also be singular";
    default:
      return "";
  }
}

CgResults detail::combine(std::vector<CgResult> columns) {
  CgResults all;
  const auto raise = [](double& most, double value) { most = std::isnan(value) ? value : std::max(most, value); };
  for (const CgResult& column : columns) {
    if (all.converged()) {
      all.status = column.status;
      all.cause = column.cause;
    }
    all.iterations = std::max(all.iterations, column.iterations);
    raise(all.relative_residual, column.relative_residual);
    raise(all.recurrence_residual, column.recurrence_residual);
    raise(all.weighted_residual, column.weighted_residual);
  }
  all.columns = std::move(columns);
  return all;
}

}  // namespace pyknos
