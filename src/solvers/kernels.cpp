#include "core/compiled_scalar.hpp"

#include <pyknos/solvers/detail/block_pass.hpp>
#include <pyknos/solvers/detail/combination.hpp>
#include <pyknos/solvers/detail/sweep.hpp>

namespace pyknos::detail {

PYKNOS_SWEEP(CompiledScalar<Complex>);
PYKNOS_PASS_BLOCK(CompiledScalar<Complex>);
PYKNOS_COMBINE_BLOCK(CompiledScalar<Complex>);

}  // namespace pyknos::detail
