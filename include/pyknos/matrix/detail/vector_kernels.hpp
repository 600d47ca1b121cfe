#pragma once

#include <pyknos/core/detail/instruction_set.hpp>
#include <pyknos/matrix/detail/sum_rows.hpp>

namespace pyknos::detail {

/// A SumKernel for x of stride 1. It is defined for float and double, in an object file for each instruction set.
template <InstructionSet Set, class Scalar>
void sum_in_vectors(const Encoding& matrix, std::int64_t chunk, Vector<const Scalar> x, bool conjugate, Scalar* sums);

/// That of the instruction set in use, or null if that is the portable one.
template <class Scalar>
SumKernel<Scalar, Scalar> vector_kernel(const Layout& matrix);

inline constexpr int vectors_across = 4;

/// Multiplies a chunk by up to four vectors whose elements are neighbours, into sums[row * 4 + vector].
template <class Sum, class X>
using AcrossKernel = void (*)(const Encoding&, std::int64_t chunk, Vector<const X> first_x, int vectors, Sum* sums);

template <InstructionSet Set, class Scalar>
void sum_across_vectors(const Encoding& matrix, std::int64_t chunk, Vector<const Scalar> x, int vectors, Scalar* sums);

/// Null if the portable kernels are in use.
template <class Scalar>
AcrossKernel<Scalar, Scalar> vector_across_kernel();

}  // namespace pyknos::detail
