# Finds Trilinos, for Pyknos's own build and for an installed package. It makes PyknosTrilinos::Tpetra, and the targets
# of Kokkos and Kokkos Kernels if Trilinos has not: Pyknos must use the very Kokkos that Tpetra was built with. With
# PYKNOS_USE_MUELU it also makes PyknosTrilinos::MueLu and PyknosTrilinos::Stratimikos, if Trilinos has those.
#
# PYKNOS_TRILINOS_HINT and PYKNOS_TRILINOS_EXTRAS, if set, are where to look first and which other packages to try.

if(TARGET PyknosTrilinos::MueLu OR (TARGET PyknosTrilinos::Tpetra AND NOT PYKNOS_USE_MUELU))
  return()
endif()

if(PYKNOS_USE_MUELU)
  list(APPEND PYKNOS_TRILINOS_EXTRAS Belos Ifpack2 MueLu Stratimikos)
  list(REMOVE_DUPLICATES PYKNOS_TRILINOS_EXTRAS)
endif()
if(PYKNOS_TRILINOS_EXTRAS)
  enable_language(C) # Their dependencies look for C libraries.
endif()

if(NOT Tpetra_LIBRARIES OR NOT Trilinos_DIR)
  find_package(Trilinos QUIET COMPONENTS Tpetra KokkosKernels HINTS ${PYKNOS_TRILINOS_HINT})
endif()
if(NOT Tpetra_LIBRARIES)
  message(FATAL_ERROR "Pyknos::tpetra needs Trilinos with Tpetra. Put its install prefix in CMAKE_PREFIX_PATH.")
endif()
if(Trilinos_VERSION AND Trilinos_VERSION VERSION_LESS 13.2)
  message(FATAL_ERROR "Pyknos::tpetra needs Trilinos 13.2 or later, but ${Trilinos_DIR} holds ${Trilinos_VERSION}")
endif()

# These are found one by one, since a second search for Trilinos 13 would ignore its components.
foreach(pyknos_package IN LISTS PYKNOS_TRILINOS_EXTRAS)
  if(NOT ${pyknos_package}_LIBRARIES)
    find_package(${pyknos_package} QUIET HINTS ${Trilinos_DIR}/../${pyknos_package} NO_DEFAULT_PATH)
  endif()
endforeach()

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
if(PYKNOS_USE_MUELU AND MueLu_LIBRARIES)
  find_file(PYKNOS_MUELU_CONFIG MueLu_config.hpp HINTS ${Trilinos_INCLUDE_DIRS} ${MueLu_INCLUDE_DIRS} NO_CACHE REQUIRED)
  file(STRINGS ${PYKNOS_MUELU_CONFIG} pyknos_muelu_has REGEX "^#define HAVE_MUELU_")
  list(TRANSFORM pyknos_muelu_has REPLACE "^#define HAVE_MUELU_" "")
  if(IFPACK2 IN_LIST pyknos_muelu_has)
    pyknos_import_trilinos_package(PyknosTrilinos::MueLu MueLu)
    if(BELOS IN_LIST pyknos_muelu_has AND STRATIMIKOS IN_LIST pyknos_muelu_has
       AND THYRATPETRAADAPTERS IN_LIST pyknos_muelu_has)
      pyknos_import_trilinos_package(PyknosTrilinos::Stratimikos Stratimikos)
    endif()
  endif()
endif()

# Trilinos leaves MPI to the compiler wrapper that built it, which Pyknos does not ask its users for. Version 13 lists
# the libraries that it uses, and later ones make a target for each, which for MPI is empty.
if(TARGET MPI::all_libs OR "MPI" IN_LIST Tpetra_TPL_LIST OR "MPI" IN_LIST Trilinos_TPL_LIST)
  set(MPI_CXX_SKIP_MPICXX ON)
  find_package(MPI REQUIRED COMPONENTS CXX)
  target_link_libraries(PyknosTrilinos::Tpetra INTERFACE MPI::MPI_CXX)
endif()
