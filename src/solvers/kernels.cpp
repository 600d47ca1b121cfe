#include "core/compiled_scalar.hpp"

#include <pyknos/solvers/detail/relaxation/chunk_sweep.hpp>
#include <pyknos/solvers/detail/vectors/host_block.hpp>

namespace pyknos::detail {

PYKNOS_SWEEP(CompiledScalar<Complex>);
PYKNOS_RUN_BLOCK(CompiledScalar<Complex>);

}  // namespace pyknos::detail
