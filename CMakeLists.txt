cmake_minimum_required(VERSION 3.21)

file(STRINGS include/pyknos/version.hpp version_lines REGEX "^#define PYKNOS_VERSION_(MAJOR|MINOR|PATCH) ")
string(REGEX MATCHALL "[0-9]+" version_numbers "${version_lines}")
list(JOIN version_numbers . version_string)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS include/pyknos/version.hpp)

project(
  Pyknos
  VERSION ${version_string}
  DESCRIPTION "Compressed sparse matrix-vector multiplication for Kokkos"
  LANGUAGES CXX)

include(GNUInstallDirs)
include(cmake/Options.cmake)
if(PYKNOS_BUILD_TPETRA)
  if(PYKNOS_BUILD_TESTS OR PYKNOS_BUILD_EXAMPLES OR PYKNOS_BUILD_BENCHMARKS)
    set(PYKNOS_TRILINOS_EXTRAS Belos Ifpack2)
  endif()
  include(cmake/Trilinos.cmake)
  message(STATUS "Pyknos: Trilinos ${Trilinos_VERSION} with its own Kokkos, from ${Trilinos_DIR}")
endif()

include(cmake/Kokkos.cmake)
include(cmake/CompilerMemory.cmake)
include(cmake/Warnings.cmake)
include(cmake/Libraries.cmake)
include(cmake/Scalars.cmake)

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

if(PYKNOS_BUILD_TPETRA)
  add_subdirectory(src/trilinos)
  if(PYKNOS_BUILD_TESTS OR PYKNOS_BUILD_EXAMPLES OR PYKNOS_BUILD_BENCHMARKS)
    add_subdirectory(examples/trilinos/support)
  endif()
  if(PYKNOS_BUILD_TESTS)
    add_subdirectory(unit_tests/trilinos)
  endif()
  if(PYKNOS_BUILD_EXAMPLES)
    add_subdirectory(examples/trilinos)
  endif()
  if(PYKNOS_BUILD_BENCHMARKS)
    add_subdirectory(perf_tests/trilinos)
  endif()
endif()

if(PYKNOS_INSTALL)
  include(cmake/Package.cmake)
endif()
