#include <pyknos/matrix/detail/apply.hpp>

namespace pyknos::detail {

PYKNOS_APPLY(float);
PYKNOS_APPLY(double);
PYKNOS_APPLY(Kokkos::complex<float>);
PYKNOS_APPLY(Kokkos::complex<double>);

}  // namespace pyknos::detail
