#pragma once

#include <pyknos/core/detail/instruction_set.hpp>
#include <pyknos/matrix/detail/multiply_chunks.hpp>

namespace pyknos::detail {

/// multiply_chunks for a matrix of any format, with x of stride 1.
template <class Scalar>
using VectorKernel = void (*)(const Encoding&, const Product<Scalar>&, const ChunkRange<Scalar>&);

/// Defined for float and double, in an object file for each instruction set.
template <InstructionSet Set, class Scalar>
void multiply_in_vectors(const Encoding& matrix, const Product<Scalar>& product, const ChunkRange<Scalar>& range);

/// The kernel of the instruction set in use, or null if that is the portable one. For float and double.
template <class Scalar>
VectorKernel<Scalar> vector_kernel();

}  // namespace pyknos::detail
