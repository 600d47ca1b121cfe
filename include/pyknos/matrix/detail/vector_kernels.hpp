#pragma once

#include <pyknos/core/detail/instruction_set.hpp>
#include <pyknos/matrix/detail/sum_rows.hpp>

namespace pyknos::detail {

/// A SumKernel for x of stride 1. It is defined for float and double, in an object file for each instruction set.
template <InstructionSet Set, class Scalar>
void sum_in_vectors(const Encoding& matrix, std::int64_t chunk, Vector<const Scalar> x, bool conjugate, Scalar* sums);

/// That of the instruction set in use, or null if that is the portable one.
template <class Scalar>
SumKernel<Scalar, Scalar> vector_kernel();

}  // namespace pyknos::detail
