#include "core/compiled_scalar.hpp"

#include <pyknos/matrix/detail/apply.hpp>

namespace pyknos::detail {

PYKNOS_APPLY(CompiledScalar<Kokkos::complex>);

}  // namespace pyknos::detail
