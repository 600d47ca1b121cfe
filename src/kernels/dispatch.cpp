#include <pyknos/matrix/detail/vector_kernels.hpp>

namespace pyknos::detail {

template <class Scalar>
VectorKernel<Scalar> vector_kernel() {
  [[maybe_unused]] const InstructionSet set = instruction_set();
#ifdef PYKNOS_HAS_X86_KERNELS
  if (set == InstructionSet::avx512) return multiply_in_vectors<InstructionSet::avx512, Scalar>;
  if (set == InstructionSet::avx2) return multiply_in_vectors<InstructionSet::avx2, Scalar>;
#endif
  return nullptr;
}

template VectorKernel<float> vector_kernel<float>();
template VectorKernel<double> vector_kernel<double>();

}  // namespace pyknos::detail
