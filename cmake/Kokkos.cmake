# Finds Kokkos and Kokkos Kernels, unless an enclosing project has made their targets already.

if(NOT TARGET Kokkos::kokkos)
  # No version is asked for here, since some releases accept only their own major version.
  find_package(Kokkos QUIET)
  if(NOT Kokkos_FOUND)
    message(FATAL_ERROR "Kokkos was not found. Put its install prefix, and that of Kokkos Kernels, in "
                        "CMAKE_PREFIX_PATH, or let scripts/run.sh build both. See docs/building.md.")
  endif()
  if(Kokkos_VERSION VERSION_LESS 3.4)
    message(FATAL_ERROR "Pyknos needs Kokkos 3.4 or later, but ${Kokkos_DIR} holds ${Kokkos_VERSION}")
  endif()
  list(JOIN Kokkos_DEVICES ", " back_ends)
  message(STATUS "Pyknos: Kokkos ${Kokkos_VERSION} with ${back_ends}, from ${Kokkos_DIR}")
endif()

# An installed Kokkos and one in the build tree both set these variables.
foreach(back_end SYCL OpenMPTarget OpenACC)
  string(TOUPPER ${back_end} device)
  if(Kokkos_ENABLE_${device})
    message(FATAL_ERROR "Pyknos does not support Kokkos's ${back_end} back end, which this Kokkos enables. Its kernels "
                        "have never been compiled or tested with it, and could give wrong results there. Use a Kokkos "
                        "with CUDA, with HIP, or with host back ends alone. See docs/building.md.")
  endif()
endforeach()

if(NOT TARGET Kokkos::kokkoskernels)
  find_package(KokkosKernels REQUIRED)
  if(NOT TARGET Kokkos::kokkoskernels)
    message(FATAL_ERROR "The Kokkos Kernels in ${KokkosKernels_DIR} is part of Trilinos. Set PYKNOS_BUILD_TPETRA=ON to "
                        "use it, or put another in CMAKE_PREFIX_PATH and configure a new build folder.")
  endif()
endif()

# nvcc_wrapper reports the identity of its host compiler, and may hide behind another name such as mpicxx.
include(CheckCXXSourceCompiles)
if(NOT DEFINED PYKNOS_COMPILER_IS_NVCC)
  set(CMAKE_REQUIRED_QUIET ON)
  check_cxx_source_compiles("int main() { return __NVCC__; }" PYKNOS_COMPILER_IS_NVCC)
  unset(CMAKE_REQUIRED_QUIET)
endif()

# Whether the code that includes Kokkos goes to nvcc. With kokkos_launch_compiler, only that code does.
get_property(launcher GLOBAL PROPERTY RULE_LAUNCH_COMPILE)
if(PYKNOS_COMPILER_IS_NVCC OR launcher MATCHES "kokkos_launch_compiler.*nvcc_wrapper")
  set(PYKNOS_USES_NVCC_WRAPPER ON)
else()
  set(PYKNOS_USES_NVCC_WRAPPER OFF)
endif()

# pyknos_host_only(<target or source>...)
#
# Keeps code that does not include Kokkos away from the compiler for the GPU. A source must belong to a target that
# links to Kokkos.
function(pyknos_host_only)
  # hipcc takes every source for HIP unless it is told the language. Kokkos's flags for the GPU then go unused.
  set(not_hip -xc++ -Wno-unused-command-line-argument)
  foreach(code IN LISTS ARGN)
    if(TARGET ${code} AND Kokkos_ENABLE_HIP)
      target_compile_options(${code} PRIVATE ${not_hip})
    elseif(Kokkos_ENABLE_HIP)
      set_property(SOURCE ${code} APPEND PROPERTY COMPILE_OPTIONS ${not_hip})
    elseif(TARGET ${code} AND PYKNOS_COMPILER_IS_NVCC)
      target_compile_options(${code} PRIVATE --host-only)
    elseif(NOT TARGET ${code} AND PYKNOS_USES_NVCC_WRAPPER)
      set_property(SOURCE ${code} APPEND PROPERTY COMPILE_OPTIONS --host-only)
    endif()
  endforeach()
endfunction()
