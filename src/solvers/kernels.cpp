#include "core/compiled_scalar.hpp"

#include <pyknos/solvers/detail/relaxation/chunk_sweep.hpp>
#include <pyknos/solvers/detail/vectors/block_pass.hpp>
#include <pyknos/solvers/detail/vectors/combination.hpp>

namespace pyknos::detail {

PYKNOS_SWEEP(CompiledScalar<Complex>);
PYKNOS_PASS_BLOCK(CompiledScalar<Complex>);
PYKNOS_COMBINE_BLOCK(CompiledScalar<Complex>);

}  // namespace pyknos::detail
