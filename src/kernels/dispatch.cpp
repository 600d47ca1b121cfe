#include <pyknos/matrix/detail/vector_kernels.hpp>

namespace pyknos::detail {

template <class Scalar>
SumKernel<Scalar, Scalar> vector_kernel(const Layout& matrix) {
  const bool little_but_arithmetic = matrix.bytes() < 2 * matrix.nnz;
  [[maybe_unused]] const InstructionSet set =
      little_but_arithmetic ? instruction_set() : instruction_set_for_light_work();
#ifdef PYKNOS_HAS_X86_KERNELS
#ifndef PYKNOS_NO_AVX512_KERNELS
  if (set == InstructionSet::avx512) return sum_in_vectors<InstructionSet::avx512, Scalar>;
#endif
  if (set == InstructionSet::avx2) return sum_in_vectors<InstructionSet::avx2, Scalar>;
#endif
  return nullptr;
}

template <class Scalar>
SumKernel<Scalar, Scalar> vector_across_kernel([[maybe_unused]] const Layout& matrix, [[maybe_unused]] int width) {
#ifdef PYKNOS_HAS_X86_KERNELS
  if (instruction_set() == InstructionSet::portable) return nullptr;
  if (width == narrow_across) return sum_across_vectors<InstructionSet::avx2, narrow_across, Scalar>;
  if constexpr (std::is_same_v<Scalar, double>) {
    if (has_fast_across<Scalar>(matrix)) return sum_across_vectors<InstructionSet::avx2, wide_across, Scalar>;
  }
#endif
  return nullptr;
}

template SumKernel<float, float> vector_across_kernel<float>(const Layout&, int);
template SumKernel<double, double> vector_across_kernel<double>(const Layout&, int);
template SumKernel<float, float> vector_kernel<float>(const Layout&);
template SumKernel<double, double> vector_kernel<double>(const Layout&);

}  // namespace pyknos::detail
