/// What the sources that are compiled for an instruction set define. Only a CPU that has the set may call them. Each
/// returns null for a matrix that it has no kernel for.
#pragma once

#include <pyknos/matrix/detail/vector_kernels.hpp>

namespace pyknos::detail {

namespace avx2 {
template <class Scalar>
SumKernel<Scalar, Scalar> single_kernel(const Layout& matrix);
template <class Scalar>
SumKernel<Scalar, Scalar> across_kernel(const Layout& matrix, int width);
}  // namespace avx2

namespace avx512 {
template <class Scalar>
SumKernel<Scalar, Scalar> single_kernel(const Layout& matrix);
}  // namespace avx512

}  // namespace pyknos::detail
