/// For the sources that are compiled once for each scalar type. The build defines PYKNOS_REAL as float or double, and
/// PYKNOS_SCALAR_IS_COMPLEX and PYKNOS_SCALAR_IS_FLOAT as 0 or 1.
#pragma once

#include <type_traits>

namespace pyknos::detail {

/// Pair is the template of complex numbers.
template <template <class> class Pair>
using CompiledScalar = std::conditional_t<PYKNOS_SCALAR_IS_COMPLEX != 0, Pair<PYKNOS_REAL>, PYKNOS_REAL>;

}  // namespace pyknos::detail
