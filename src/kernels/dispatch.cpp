#include <pyknos/matrix/detail/vector_kernels.hpp>

namespace pyknos::detail {

template <class Scalar>
SumKernel<Scalar, Scalar> vector_kernel() {
  [[maybe_unused]] const InstructionSet set = instruction_set();
#ifdef PYKNOS_HAS_X86_KERNELS
  if (set == InstructionSet::avx512) return sum_in_vectors<InstructionSet::avx512, Scalar>;
  if (set == InstructionSet::avx2) return sum_in_vectors<InstructionSet::avx2, Scalar>;
#endif
  return nullptr;
}

template SumKernel<float, float> vector_kernel<float>();
template SumKernel<double, double> vector_kernel<double>();

}  // namespace pyknos::detail
