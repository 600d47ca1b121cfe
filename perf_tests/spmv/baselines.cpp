#include "baselines.hpp"

#include "bandwidth.hpp"
#include "baselines/bcsr.hpp"
#include "baselines/coo.hpp"
#include "kokkos_kernels.hpp"

namespace pyknos::bench {

template <class Space>
std::vector<Contender<double, Space>> Baselines<Space>::schedules(const char* mode) {
  return kokkos_kernels<double, Space>(mode);
}

template <class Space>
Gauge Baselines<Space>::gauge() {
  return read_bandwidth<Space>();
}

template <class Space>
std::vector<Contender<double, Space>> Baselines<Space>::formats() {
  const auto named = [](const char* name, Prepared<double, Space> (*build)(const HostRows&)) {
    return Contender<double, Space>{name, [build](const Crs<double, Space>& a) { return build(HostRows(a)); }};
  };
  return {named("csr64", csr64<Space>),
          named("bcsr", bcsr<Space>),
          named("ellpack", ellpack<Space, false>),
          named("ellpack-r", ellpack<Space, true>),
          named("coo", coo<Space>),
          named("hyb", hyb<Space>)};
}

#ifdef KOKKOS_ENABLE_SERIAL
template struct Baselines<Kokkos::Serial>;
#endif
#ifdef KOKKOS_ENABLE_OPENMP
template struct Baselines<Kokkos::OpenMP>;
#endif
#ifdef KOKKOS_ENABLE_CUDA
template struct Baselines<Kokkos::Cuda>;
#endif
#ifdef KOKKOS_ENABLE_HIP
template struct Baselines<Hip>;
#endif

}  // namespace pyknos::bench
