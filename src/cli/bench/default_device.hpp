#pragma once

#include <Kokkos_Core.hpp>

namespace pyknos::bench {

/// False if the program was built for a GPU and the machine has none. Kokkos would then abort when it is initialised.
inline bool has_default_device() {
#ifdef KOKKOS_ENABLE_CUDA
  int devices = 0;
  return cudaGetDeviceCount(&devices) == cudaSuccess && devices > 0;
#elif defined(KOKKOS_ENABLE_HIP)
  int devices = 0;
  return hipGetDeviceCount(&devices) == hipSuccess && devices > 0;
#else
  return true;
#endif
}

}  // namespace pyknos::bench
