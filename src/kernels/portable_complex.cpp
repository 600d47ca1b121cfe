#include <pyknos/matrix/detail/host_kernels.hpp>

namespace pyknos::detail {

template struct ChunkKernels<void, Complex<float>, Complex<float>, Complex<float>>;
template struct ChunkKernels<void, Complex<double>, Complex<double>, Complex<double>>;

}  // namespace pyknos::detail
