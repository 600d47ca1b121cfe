// Compiled once for each scalar type: its kernels for any CPU, and the choice of better ones.
#include "instruction_sets.hpp"

#include <pyknos/core/detail/host/instruction_set.hpp>
#include <pyknos/matrix/detail/host/domain_product.hpp>
#include <pyknos/matrix/detail/host/kernels.hpp>
#include <pyknos/matrix/detail/host/multiply_chunks.hpp>

namespace pyknos::detail {

template <class Scalar, class Sum>
SumKernel<Sum, Sum> vector_kernel(const Layout& matrix) {
  const bool little_but_arithmetic = matrix.bytes() < 2 * matrix.nnz;
  [[maybe_unused]] const InstructionSet set =
      little_but_arithmetic ? instruction_set() : instruction_set_for_light_work();
#ifdef PYKNOS_HAS_AVX512_KERNELS
  if constexpr (!is_complex<Scalar>) {
    const auto kernel = set == InstructionSet::avx512 ? avx512::single_kernel<Scalar, Sum>(matrix) : nullptr;
    if (kernel != nullptr) return kernel;
  }
#endif
#ifdef PYKNOS_HAS_BASE_SET_KERNELS
  if (set != InstructionSet::portable) return PYKNOS_BASE_SET::single_kernel<Scalar, Sum>(matrix);
#endif
  return nullptr;
}

template <class Scalar>
SumKernel<Scalar, Scalar> vector_across_kernel([[maybe_unused]] const Layout& matrix, [[maybe_unused]] int width) {
#ifdef PYKNOS_HAS_BASE_SET_KERNELS
  if (instruction_set() != InstructionSet::portable) return PYKNOS_BASE_SET::across_kernel<Scalar>(matrix, width);
#endif
  return nullptr;
}

template <class Scalar, class Sum>
DomainKernel vector_domain_kernel([[maybe_unused]] int width) {
#ifdef PYKNOS_HAS_BASE_SET_KERNELS
  if (instruction_set() != InstructionSet::portable) return PYKNOS_BASE_SET::domain_kernel<Scalar, Sum>(width);
#endif
  return nullptr;
}

PYKNOS_CHUNK_KERNELS(Compiled);
PYKNOS_MULTIPLY_CHUNKS(Compiled);
PYKNOS_DOMAIN_PRODUCT(Compiled);

#define PYKNOS_VECTOR_KERNELS(Scalar, Sum)                                \
  template SumKernel<Sum, Sum> vector_kernel<Scalar, Sum>(const Layout&); \
  template DomainKernel vector_domain_kernel<Scalar, Sum>(int)
PYKNOS_FOR_EACH_SUM(PYKNOS_VECTOR_KERNELS);

#if !PYKNOS_SCALAR_IS_COMPLEX
template SumKernel<Compiled, Compiled> vector_across_kernel<Compiled>(const Layout&, int);
#endif

}  // namespace pyknos::detail
