// Compiled once for each scalar type: its kernels for any CPU, and the choice of better ones.
#include "core/compiled_scalar.hpp"
#include "instruction_sets.hpp"

#include <pyknos/core/detail/instruction_set.hpp>
#include <pyknos/matrix/detail/host_kernels.hpp>
#include <pyknos/matrix/detail/multiply_chunks.hpp>

namespace pyknos::detail {

template <class Scalar>
SumKernel<Scalar, Scalar> vector_kernel(const Layout& matrix) {
  const bool little_but_arithmetic = matrix.bytes() < 2 * matrix.nnz;
  [[maybe_unused]] const InstructionSet set =
      little_but_arithmetic ? instruction_set() : instruction_set_for_light_work();
#ifdef PYKNOS_HAS_AVX512_KERNELS
  if (set == InstructionSet::avx512) {
    if (const auto kernel = avx512::single_kernel<Scalar>(matrix)) return kernel;
  }
#endif
#ifdef PYKNOS_HAS_AVX2_KERNELS
  if (set != InstructionSet::portable) return avx2::single_kernel<Scalar>(matrix);
#endif
  return nullptr;
}

template <class Scalar>
SumKernel<Scalar, Scalar> vector_across_kernel([[maybe_unused]] const Layout& matrix, [[maybe_unused]] int width) {
#ifdef PYKNOS_HAS_AVX2_KERNELS
  if (instruction_set() != InstructionSet::portable) return avx2::across_kernel<Scalar>(matrix, width);
#endif
  return nullptr;
}

using Compiled = CompiledScalar<Complex>;
PYKNOS_CHUNK_KERNELS(Compiled);
PYKNOS_MULTIPLY_CHUNKS(Compiled);

#if !PYKNOS_SCALAR_IS_COMPLEX
template SumKernel<Compiled, Compiled> vector_kernel<Compiled>(const Layout&);
template SumKernel<Compiled, Compiled> vector_across_kernel<Compiled>(const Layout&, int);
#endif

}  // namespace pyknos::detail
