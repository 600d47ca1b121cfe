#include <pyknos/matrix/detail/host_kernels.hpp>

namespace pyknos::detail {

PYKNOS_HOST_KERNELS(, Complex<float>);
PYKNOS_HOST_KERNELS(, Complex<double>);

}  // namespace pyknos::detail
