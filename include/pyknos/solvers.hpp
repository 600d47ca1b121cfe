/// Iterative solvers on compressed matrices. They are apart from pyknos.hpp, which stays quick to compile.
#pragma once

#include <pyknos/pyknos.hpp>
#include <pyknos/solvers/amg.hpp>
#include <pyknos/solvers/amg_solver.hpp>
#include <pyknos/solvers/bicgstab.hpp>
#include <pyknos/solvers/cg.hpp>
#include <pyknos/solvers/diagonal.hpp>
#include <pyknos/solvers/gauss_seidel.hpp>
#include <pyknos/solvers/gmres.hpp>
#include <pyknos/solvers/hierarchy.hpp>
#include <pyknos/solvers/injection_multigrid.hpp>
#include <pyknos/solvers/jacobi.hpp>
#include <pyknos/solvers/multigrid.hpp>
#include <pyknos/solvers/smoothers.hpp>
