#include <pyknos/solvers/cg_options.hpp>

namespace pyknos {

const char* to_string(SolveStatus status) {
  constexpr const char* names[] = {"converged", "out of iterations", "breakdown", "non-finite", "stalled"};
  return names[static_cast<int>(status)];
}

}  // namespace pyknos
