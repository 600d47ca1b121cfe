/// An architecture's base set is the instruction set for which all vector kernels are compiled. It serves whenever the
/// kernels in use are not the portable ones, unless a wider set has a kernel of its own.
#pragma once

/// The base set's namespace.
#ifdef __aarch64__
#define PYKNOS_BASE_SET neon
#else
#define PYKNOS_BASE_SET avx2
#endif

#if defined(PYKNOS_HAS_AVX2_KERNELS) || defined(PYKNOS_HAS_NEON_KERNELS)
#define PYKNOS_HAS_BASE_SET_KERNELS
#endif
