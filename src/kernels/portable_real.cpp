#include <pyknos/matrix/detail/host_kernels.hpp>

namespace pyknos::detail {

template struct ChunkKernels<void, float, float, float>;
template struct ChunkKernels<void, double, double, double>;

}  // namespace pyknos::detail
