/// The scalar types whose kernels the library holds. The CMake option PYKNOS_SCALARS defines PYKNOS_WITHOUT_... for the
/// others, which then compile with the program that uses them.
#pragma once

#include <pyknos/core/detail/numbers/scalars.hpp>

#ifdef PYKNOS_WITHOUT_FLOAT
#define PYKNOS_IF_FLOAT(...)
#else
#define PYKNOS_IF_FLOAT(...) __VA_ARGS__
#endif

#ifdef PYKNOS_WITHOUT_DOUBLE
#define PYKNOS_IF_DOUBLE(...)
#else
#define PYKNOS_IF_DOUBLE(...) __VA_ARGS__
#endif

#ifdef PYKNOS_WITHOUT_COMPLEX_FLOAT
#define PYKNOS_IF_COMPLEX_FLOAT(...)
#else
#define PYKNOS_IF_COMPLEX_FLOAT(...) __VA_ARGS__
#endif

#ifdef PYKNOS_WITHOUT_COMPLEX_DOUBLE
#define PYKNOS_IF_COMPLEX_DOUBLE(...)
#else
#define PYKNOS_IF_COMPLEX_DOUBLE(...) __VA_ARGS__
#endif

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are names.
/// Declares that the library holds INSTANCE(Scalar) for each of those types. Pair is the template of complex numbers.
#define PYKNOS_PRECOMPILED(INSTANCE, Pair)               \
  PYKNOS_IF_FLOAT(extern INSTANCE(float);)               \
  PYKNOS_IF_DOUBLE(extern INSTANCE(double);)             \
  PYKNOS_IF_COMPLEX_FLOAT(extern INSTANCE(Pair<float>);) \
  PYKNOS_IF_COMPLEX_DOUBLE(extern INSTANCE(Pair<double>);)
// NOLINTEND(bugprone-macro-parentheses)

namespace pyknos::detail {

template <ScalarKind Kind>
inline constexpr bool has_kernels = false;
PYKNOS_IF_FLOAT(template <> inline constexpr bool has_kernels<ScalarKind::real32> = true;)
PYKNOS_IF_DOUBLE(template <> inline constexpr bool has_kernels<ScalarKind::real64> = true;)
PYKNOS_IF_COMPLEX_FLOAT(template <> inline constexpr bool has_kernels<ScalarKind::complex32> = true;)
PYKNOS_IF_COMPLEX_DOUBLE(template <> inline constexpr bool has_kernels<ScalarKind::complex64> = true;)

template <class Scalar>
inline constexpr bool is_precompiled = has_kernels<scalar_kind<Scalar>>;

}  // namespace pyknos::detail
