# What PYKNOS_BENCHMARK_EXTRAS adds.

target_sources(perf_spmv PRIVATE spmv/multivector.cpp)
target_compile_definitions(perf_spmv PRIVATE PYKNOS_BENCHMARK_EXTRAS)
pyknos_add_benchmark(hpcg hpcg/main.cpp hpcg/plain_crs_solver.cpp hpcg/kokkos_kernels_solver.cpp)
pyknos_add_benchmark(reorder reorder.cpp)
pyknos_baseline_sources(spmv/multivector.cpp hpcg/plain_crs_solver.cpp hpcg/kokkos_kernels_solver.cpp)

# GCC finds these in Kokkos Kernels' own functors and in its own intrinsics, once they are inlined.
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  set_property(SOURCE spmv/multivector.cpp hpcg/kokkos_kernels_solver.cpp spmv/peers/eigen.cpp APPEND
               PROPERTY COMPILE_OPTIONS -Wno-maybe-uninitialized -Wno-uninitialized)
endif()

find_path(AMD_INCLUDE_DIR amd.h PATH_SUFFIXES suitesparse)
find_library(AMD_LIBRARY amd)
if(AMD_INCLUDE_DIR AND AMD_LIBRARY)
  target_include_directories(perf_reorder SYSTEM PRIVATE ${AMD_INCLUDE_DIR})
  target_link_libraries(perf_reorder PRIVATE ${AMD_LIBRARY})
  target_compile_definitions(perf_reorder PRIVATE PYKNOS_HAS_AMD)
endif()

find_package(MPI QUIET COMPONENTS CXX)
find_path(HYPRE_INCLUDE_DIR HYPRE.h PATH_SUFFIXES hypre)
find_library(HYPRE_LIBRARY HYPRE)
if(TARGET MPI::MPI_CXX AND HYPRE_INCLUDE_DIR AND HYPRE_LIBRARY)
  message(STATUS "Pyknos: perf_hypre solves with ${HYPRE_LIBRARY}")
  pyknos_add_benchmark(hypre hypre.cpp)
  target_include_directories(perf_hypre SYSTEM PRIVATE ${HYPRE_INCLUDE_DIR})
  target_compile_definitions(perf_hypre PRIVATE OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
  target_link_libraries(perf_hypre PRIVATE ${HYPRE_LIBRARY} MPI::MPI_CXX)
endif()

if(NOT Kokkos_ENABLE_OPENMP)
  return()
endif()

# GNU threading shares Kokkos's threads; a second OpenMP runtime would spin on the same cores.
set(MKL_THREADING gnu_thread CACHE STRING "oneMKL's threading layer")
set(MKL_INTERFACE lp64)
find_package(MKL CONFIG QUIET)
if(TARGET MKL::MKL)
  pyknos_add_peer(mkl PYKNOS_HAS_MKL MKL::MKL)
endif()

find_path(RSB_INCLUDE_DIR rsb.h)
find_library(RSB_LIBRARY rsb)
if(RSB_INCLUDE_DIR AND RSB_LIBRARY)
  target_include_directories(perf_spmv SYSTEM PRIVATE ${RSB_INCLUDE_DIR})
  pyknos_add_peer(librsb PYKNOS_HAS_RSB ${RSB_LIBRARY})
endif()

find_package(Eigen3 QUIET NO_MODULE)
if(TARGET Eigen3::Eigen)
  pyknos_add_peer(eigen PYKNOS_HAS_EIGEN Eigen3::Eigen)
endif()
