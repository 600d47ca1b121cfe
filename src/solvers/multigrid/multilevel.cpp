// Compiled once for each scalar type.
#include "core/compiled_scalar.hpp"

#include <pyknos/solvers/detail/multigrid/multilevel.hpp>

namespace pyknos::detail {

PYKNOS_MULTILEVEL(CompiledScalar<Kokkos::complex>);

}  // namespace pyknos::detail
