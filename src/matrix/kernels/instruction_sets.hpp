/// What the sources that are compiled for an instruction set define. Only a CPU that has the set may call them. Each
/// returns null for a matrix that it has no kernel for.
#pragma once

#include "base_set.hpp"
#include "core/compiled_scalar.hpp"

#include <pyknos/core/detail/numbers/complex.hpp>
#include <pyknos/matrix/detail/host/sum_rows.hpp>

namespace pyknos::detail {

using Compiled = CompiledScalar<Complex>;

// NOLINTBEGIN(bugprone-macro-parentheses): the argument is a name.
/// Expands INSTANCE(Scalar, Sum) for the types of the vector kernels that go with the scalar type being compiled.
#if PYKNOS_SCALAR_IS_FLOAT
#define PYKNOS_FOR_EACH_SUM(INSTANCE) \
  INSTANCE(float, float);             \
  INSTANCE(float, double)
#else
#define PYKNOS_FOR_EACH_SUM(INSTANCE) INSTANCE(Compiled, Compiled)
#endif
// NOLINTEND(bugprone-macro-parentheses)

namespace PYKNOS_BASE_SET {
template <class Scalar, class Sum>
SumKernel<Sum, Sum> single_kernel(const Layout& matrix);
template <class Scalar>
SumKernels<Scalar> across_kernels(const Layout& matrix);
}  // namespace PYKNOS_BASE_SET

namespace avx512 {
template <class Scalar, class Sum>
SumKernel<Sum, Sum> single_kernel(const Layout& matrix);
}  // namespace avx512

}  // namespace pyknos::detail
