cmake_minimum_required(VERSION 3.21)
project(
  Pyknos
  VERSION 0.1.0
  DESCRIPTION "Compressed sparse matrix-vector multiplication for Kokkos"
  LANGUAGES CXX)

include(GNUInstallDirs)
include(cmake/Options.cmake)
include(cmake/Kokkos.cmake)
include(cmake/Warnings.cmake)
include(cmake/Libraries.cmake)

add_subdirectory(src)

if(PYKNOS_BUILD_TESTS)
  enable_testing()
  add_subdirectory(unit_tests)
endif()

if(PYKNOS_BUILD_EXAMPLES)
  add_subdirectory(examples)
endif()
if(PYKNOS_BUILD_BENCHMARKS)
  add_subdirectory(perf_tests)
endif()

if(PYKNOS_INSTALL)
  include(cmake/Package.cmake)
endif()
