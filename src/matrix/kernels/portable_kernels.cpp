// Compiled once for each scalar type: its kernels for any CPU, and the choice of better ones.
#include "instruction_sets.hpp"

#include <pyknos/core/detail/host/instruction_set.hpp>
#include <pyknos/matrix/detail/host/product.hpp>

namespace pyknos::detail {

template <class Scalar, class Sum>
SumKernels<Sum> vector_kernels(const Layout& matrix) {
  const bool little_but_arithmetic = matrix.bytes() < 2 * matrix.nnz;
  [[maybe_unused]] const InstructionSet set =
      little_but_arithmetic ? instruction_set() : instruction_set_for_light_work();
  SumKernels<Sum> kernels{};
#ifdef PYKNOS_HAS_BASE_SET_KERNELS
  if (set == InstructionSet::portable) return kernels;
  if constexpr (has_across_kernels_for<Scalar, Sum, Sum>) kernels = PYKNOS_BASE_SET::across_kernels<Scalar>(matrix);
#ifdef PYKNOS_HAS_AVX512_KERNELS
  if constexpr (!is_complex<Scalar>) {
    if (set == InstructionSet::avx512) kernels.single = avx512::single_kernel<Scalar, Sum>(matrix);
  }
#endif
  if (kernels.single == nullptr) kernels.single = PYKNOS_BASE_SET::single_kernel<Scalar, Sum>(matrix);
#endif
  return kernels;
}

PYKNOS_CHUNK_KERNELS(Compiled);
PYKNOS_HOST_PRODUCT(Compiled);

#define PYKNOS_VECTOR_KERNELS(Scalar, Sum) template SumKernels<Sum> vector_kernels<Scalar, Sum>(const Layout&)
PYKNOS_FOR_EACH_SUM(PYKNOS_VECTOR_KERNELS);

}  // namespace pyknos::detail
