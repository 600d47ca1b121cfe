#pragma once

/// @file
/// The version of Pyknos. The build reads it from here.

/// The first of the version's three numbers.
#define PYKNOS_VERSION_MAJOR 0

/// The second of the version's three numbers.
#define PYKNOS_VERSION_MINOR 2

/// The third of the version's three numbers.
#define PYKNOS_VERSION_PATCH 0

/// For comparisons, in the form of KOKKOS_VERSION: 1.2.3 would be 10203.
#define PYKNOS_VERSION (PYKNOS_VERSION_MAJOR * 10000 + PYKNOS_VERSION_MINOR * 100 + PYKNOS_VERSION_PATCH)
