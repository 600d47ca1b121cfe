/// Compressed matrices for the solvers of Trilinos. Link Pyknos::tpetra; docs/trilinos.md is the guide.
#pragma once

#include <pyknos/trilinos/chebyshev.hpp>
#include <pyknos/trilinos/gauss_seidel.hpp>
#include <pyknos/trilinos/matrix.hpp>
