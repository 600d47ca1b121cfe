#include <pyknos/matrix/detail/apply.hpp>

namespace pyknos::detail {

PYKNOS_APPLY(Kokkos::complex<float>);
PYKNOS_APPLY(Kokkos::complex<double>);

}  // namespace pyknos::detail
