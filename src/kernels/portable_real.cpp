#include <pyknos/matrix/detail/host_kernels.hpp>

namespace pyknos::detail {

PYKNOS_HOST_KERNELS(, float);
PYKNOS_HOST_KERNELS(, double);

}  // namespace pyknos::detail
