// Compiled for AVX2 or NEON once for each scalar type, under the same rule as vector_kernels.cpp. A slice has four
// lanes, so CPUs with AVX-512 use it too.
#include "instruction_sets.hpp"

#include <pyknos/core/detail/lanes/vector.hpp>
#include <pyknos/formats/detail/domains/multiply_across.hpp>

namespace pyknos::detail::PYKNOS_SET {
namespace {

template <class Kernel, class Scalar, int Width>
PYKNOS_KERNEL void multiply_domain(const Encoding& matrix, std::int64_t chunk, void* slots) {
  using Slot = domains::Slot<typename Kernel::Sum, typename Kernel::Sum, Width>;
  domains::Domain<Scalar>(matrix, chunk).for_each_run([slots](const domains::Run<Scalar>& run) PYKNOS_INLINED {
    Kernel::multiply(run, static_cast<Slot*>(slots));
  });
}

}  // namespace

template <class Scalar, class Sum>
DomainKernel domain_kernel(int width) {
  using Lanes = VectorLanes<Sum, Scalar>;
  if (width == 1) return multiply_domain<domains::MultiplyAlongRows<Lanes, Scalar>, Scalar, 1>;
  if constexpr (Lanes::specialised) {
    if (width == wide_across)
      return multiply_domain<domains::MultiplyAcrossVectors<Lanes, wide_across>, Scalar, wide_across>;
    return multiply_domain<domains::MultiplyAcrossVectors<Lanes, narrow_across>, Scalar, narrow_across>;
  }
  return nullptr;
}

#define PYKNOS_DOMAIN_KERNEL(Scalar, Sum) template DomainKernel domain_kernel<Scalar, Sum>(int)
PYKNOS_FOR_EACH_SUM(PYKNOS_DOMAIN_KERNEL);

}  // namespace pyknos::detail::PYKNOS_SET
