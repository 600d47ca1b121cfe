set(kokkos_sources core/host_parallel.cpp matrix/apply_complex.cpp matrix/apply_real.cpp)
set(host_sources
    core/crs_input.cpp
    core/instruction_set.cpp
    core/pages.cpp
    formats/csr/csr.cpp
    formats/encode_chunks.cpp
    formats/format.cpp
    formats/tiled/diagonals.cpp
    formats/tiled/segments.cpp
    formats/tiled/slices.cpp
    formats/tiled/tiled.cpp
    formats/tiled/values.cpp
    kernels/dispatch.cpp
    matrix/arguments.cpp
    matrix/choice.cpp
    matrix/expand.cpp)
pyknos_host_only(${host_sources})

add_library(pyknos ${kokkos_sources} ${host_sources})
target_link_libraries(pyknos PUBLIC Kokkos::kokkos Kokkos::kokkoskernels)
pyknos_public_library(pyknos pyknos)

add_subdirectory(kernels)
if(PYKNOS_BUILD_IO)
  add_subdirectory(io)
endif()
if(PYKNOS_BUILD_CLI OR PYKNOS_BUILD_BENCHMARKS)
  add_subdirectory(bench)
endif()
if(PYKNOS_BUILD_CLI)
  add_subdirectory(cli)
endif()
