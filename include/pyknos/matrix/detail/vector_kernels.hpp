/// The kernels that are compiled for an instruction set. They take real vectors of the matrix's own type.
#pragma once

#include <pyknos/core/detail/instruction_set.hpp>
#include <pyknos/matrix/detail/sum_rows.hpp>

namespace pyknos::detail {

/// A SumKernel of width 1, for x of stride 1.
template <InstructionSet Set, class Scalar>
Result sum_in_vectors(const Encoding& matrix, std::int64_t chunk, const Product<Scalar>& product, Scalar* sums);

/// That of the instruction set in use, or null if that is the portable one.
template <class Scalar>
SumKernel<Scalar, Scalar> vector_kernel(const Layout& matrix);

/// The widths of the kernels that go across vectors, whose elements must be neighbours: x[i][k + 1] follows x[i][k].
inline constexpr int narrow_across = 4;
inline constexpr int wide_across = 8;

/// A SumKernel of that width. The narrow one also takes fewer vectors; the wide one needs `has_fast_across`.
template <InstructionSet Set, int Width, class Scalar>
Result sum_across_vectors(const Encoding& matrix, std::int64_t chunk, const Product<Scalar>& product, Scalar* sums);

/// Only the usual case gets a loop for each kind of data, since those are slow to compile.
template <class Scalar>
PYKNOS_INLINE bool has_fast_across(const Layout& matrix) {
  return std::is_same_v<Scalar, double> && matrix.format == Format::tiled;
}

/// Null if there is none of that width, as with the portable kernels.
template <class Scalar>
SumKernel<Scalar, Scalar> vector_across_kernel(const Layout& matrix, int width);

}  // namespace pyknos::detail
