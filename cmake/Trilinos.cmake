# Finds Trilinos, for Pyknos's own build and for an installed package. It makes PyknosTrilinos::Tpetra, and the targets
# of Kokkos and Kokkos Kernels if Trilinos has not: Pyknos must use the very Kokkos that Tpetra was built with.
#
# PYKNOS_TRILINOS_HINT and PYKNOS_TRILINOS_EXTRAS, if set, are where to look first and which other packages to try.

if(TARGET PyknosTrilinos::Tpetra)
  return()
endif()

if(NOT Tpetra_LIBRARIES OR PYKNOS_TRILINOS_EXTRAS)
  find_package(Trilinos QUIET COMPONENTS Tpetra KokkosKernels OPTIONAL_COMPONENTS ${PYKNOS_TRILINOS_EXTRAS}
               HINTS ${PYKNOS_TRILINOS_HINT})
endif()
if(NOT Tpetra_LIBRARIES)
  message(FATAL_ERROR "Pyknos::tpetra needs Trilinos with Tpetra. Put its install prefix in CMAKE_PREFIX_PATH.")
endif()
if(Trilinos_VERSION AND Trilinos_VERSION VERSION_LESS 13.2)
  message(FATAL_ERROR "Pyknos::tpetra needs Trilinos 13.2 or later, but ${Trilinos_DIR} holds ${Trilinos_VERSION}")
endif()

# Trilinos 13 describes its packages by variables, not by targets that carry their own headers and flags.
function(pyknos_import_trilinos_package target package)
  if(TARGET ${target})
    return()
  endif()
  add_library(${target} INTERFACE IMPORTED)
  target_include_directories(${target} INTERFACE ${${package}_INCLUDE_DIRS} ${${package}_TPL_INCLUDE_DIRS})
  target_link_libraries(${target} INTERFACE ${${package}_LIBRARIES} ${${package}_TPL_LIBRARIES})
  if(Trilinos_CXX_COMPILER_FLAGS MATCHES "-[fq]openmp")
    target_compile_options(${target} INTERFACE ${CMAKE_MATCH_0})
    target_link_options(${target} INTERFACE ${CMAKE_MATCH_0})
  endif()
endfunction()

# The Kokkos::kokkos of Trilinos 13 guesses where its headers are, and on Debian that folder does not exist.
if(TARGET Kokkos::kokkos AND Trilinos_VERSION VERSION_LESS 14)
  get_target_property(pyknos_kokkos_is_imported Kokkos::kokkos IMPORTED)
  if(pyknos_kokkos_is_imported)
    set_property(TARGET Kokkos::kokkos PROPERTY INTERFACE_INCLUDE_DIRECTORIES ${KokkosKernels_INCLUDE_DIRS})
  endif()
endif()

pyknos_import_trilinos_package(Kokkos::kokkos KokkosKernels)
pyknos_import_trilinos_package(Kokkos::kokkoskernels KokkosKernels)
pyknos_import_trilinos_package(PyknosTrilinos::Tpetra Tpetra)

# Trilinos leaves MPI to the compiler wrapper that built it, which Pyknos does not ask its users for.
if("MPI" IN_LIST Tpetra_TPL_LIST OR "MPI" IN_LIST Trilinos_TPL_LIST)
  set(MPI_CXX_SKIP_MPICXX ON)
  find_package(MPI REQUIRED COMPONENTS CXX)
  target_link_libraries(PyknosTrilinos::Tpetra INTERFACE MPI::MPI_CXX)
endif()
