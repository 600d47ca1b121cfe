/// The kernels that are compiled for an instruction set.
#pragma once

#include <pyknos/core/detail/precompiled.hpp>
#include <pyknos/matrix/detail/host/sum_rows.hpp>

namespace pyknos::detail {

/// They take vectors of the matrix's own type, and double vectors for a matrix of floats.
template <class Scalar, class Sum, class X>
inline constexpr bool has_vector_kernels_for = is_precompiled<Scalar>&& std::is_same_v<X, Sum> &&
                                               (std::is_same_v<Scalar, Sum> ||
                                                (std::is_same_v<Scalar, float> && std::is_same_v<Sum, double>));

/// The best kernel of width 1 that this CPU has for a matrix, for x of stride 1 and values that are not conjugated.
/// Null if that is the portable one.
template <class Scalar, class Sum>
SumKernel<Sum, Sum> vector_kernel(const Layout& matrix);

/// The widths of the kernels that go across vectors, whose elements must be neighbours: x[i][k + 1] follows x[i][k].
/// The narrow one also takes fewer vectors.
inline constexpr int narrow_across = 4;
inline constexpr int wide_across = 8;

/// Null if there is none of that width, as with the portable kernels. Scalar is real.
template <class Scalar>
SumKernel<Scalar, Scalar> vector_across_kernel(const Layout& matrix, int width);

/// Adds the products of one domain's entries to its slots, which are those of formats/detail/domains/decoder.hpp.
using DomainKernel = void (*)(const Encoding& matrix, std::int64_t chunk, void* slots);

/// The width is 1 or one of those two. Null if this CPU has none.
template <class Scalar, class Sum>
DomainKernel vector_domain_kernel(int width);

}  // namespace pyknos::detail
