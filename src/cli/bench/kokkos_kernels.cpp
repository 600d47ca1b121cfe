#include "kokkos_kernels.hpp"

namespace pyknos::bench {

template std::vector<Contender<double>> kokkos_kernels(const char*);
template std::vector<Contender<Kokkos::complex<double>>> kokkos_kernels(const char*);

}  // namespace pyknos::bench
