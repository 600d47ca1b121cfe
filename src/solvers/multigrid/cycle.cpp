// Compiled once for each scalar type.
#include "core/compiled_scalar.hpp"

#include <pyknos/solvers/detail/multigrid/cycle_preconditioner.hpp>

namespace pyknos::detail {

PYKNOS_CYCLE(CompiledScalar<Kokkos::complex>);
PYKNOS_MAKE_CYCLE(CompiledScalar<Kokkos::complex>);

}  // namespace pyknos::detail
