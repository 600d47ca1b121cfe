/// The kernels that are compiled for an instruction set. They take real vectors of the matrix's own type.
#pragma once

#include <pyknos/matrix/detail/sum_rows.hpp>

namespace pyknos::detail {

/// The best kernel of width 1 that this CPU has for a matrix, for x of stride 1. Null if that is the portable one.
template <class Scalar>
SumKernel<Scalar, Scalar> vector_kernel(const Layout& matrix);

/// The widths of the kernels that go across vectors, whose elements must be neighbours: x[i][k + 1] follows x[i][k].
/// The narrow one also takes fewer vectors.
inline constexpr int narrow_across = 4;
inline constexpr int wide_across = 8;

/// Null if there is none of that width, as with the portable kernels.
template <class Scalar>
SumKernel<Scalar, Scalar> vector_across_kernel(const Layout& matrix, int width);

}  // namespace pyknos::detail
