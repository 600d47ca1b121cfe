set(kokkos_sources core/host_parallel.cpp)
set(setup_sources solvers/multigrid/coordinates.cpp solvers/multigrid/near_null.cpp solvers/multigrid/setup.cpp)
set(sources_per_scalar matrix/kernels/portable_kernels.cpp solvers/kernels.cpp)
file(GLOB_RECURSE host_sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}
     core/*.cpp graph/*.cpp codecs/*.cpp formats/*.cpp io/saved/*.cpp matrix/*.cpp solvers/*.cpp)
list(FILTER host_sources EXCLUDE REGEX "^matrix/kernels/")
list(REMOVE_ITEM host_sources matrix/apply.cpp solvers/multigrid/cycle.cpp ${kokkos_sources} ${setup_sources}
     ${sources_per_scalar} matrix/scalar_decoders.cpp)

pyknos_host_objects(pyknos_host ${host_sources})
if(NOT DEFINED CMAKE_UNITY_BUILD_BATCH_SIZE)
  set_target_properties(pyknos_host PROPERTIES UNITY_BUILD_BATCH_SIZE 28)
endif()

pyknos_host_objects(pyknos_amg ${setup_sources})

add_library(pyknos ${kokkos_sources} $<TARGET_OBJECTS:pyknos_host> $<TARGET_OBJECTS:pyknos_amg>)
target_link_libraries(pyknos PUBLIC Kokkos::kokkos Kokkos::kokkoskernels)
pyknos_public_library(pyknos pyknos)
pyknos_declare_missing_scalars(pyknos)

include(matrix/kernels/InstructionSets.cmake)
target_compile_definitions(pyknos_host PRIVATE ${instruction_set_definitions})

# GCC is done sooner at -Og than at -O0, since it has less code to write.
set(quickest_level -O0)
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND NOT PYKNOS_USES_NVCC_WRAPPER)
  set(quickest_level -Og)
endif()

# Files of any scalar type can be checked and expanded. For those that are left out, that is slow but quick to compile.
foreach(scalar IN LISTS all_scalars)
  if(scalar IN_LIST PYKNOS_SCALARS)
    set(target pyknos_decoders_${scalar})
    pyknos_host_objects(${target} matrix/scalar_decoders.cpp)
    pyknos_optimise(${target} -O2)
  else()
    set(target pyknos_slow_decoders_${scalar})
    pyknos_host_objects(${target} matrix/scalar_decoders.cpp)
    target_compile_options(${target} PRIVATE ${quickest_level} -DPYKNOS_NO_FORCED_INLINING)
  endif()
  pyknos_for_scalar(${target} ${scalar})
endforeach()

foreach(scalar IN LISTS PYKNOS_SCALARS)
  pyknos_host_objects(pyknos_portable_${scalar} ${sources_per_scalar})
  pyknos_for_scalar(pyknos_portable_${scalar} ${scalar})
  target_compile_definitions(pyknos_portable_${scalar} PRIVATE ${instruction_set_definitions})

  pyknos_objects(pyknos_apply_${scalar} matrix/apply.cpp solvers/multigrid/cycle.cpp)
  pyknos_for_scalar(pyknos_apply_${scalar} ${scalar})
  target_link_libraries(pyknos_apply_${scalar} PRIVATE Kokkos::kokkos)
  if(PYKNOS_USES_NVCC_WRAPPER AND PYKNOS_WARNINGS_AS_ERRORS)
    target_compile_options(pyknos_apply_${scalar} PRIVATE -Xptxas=--warn-on-spills,--warning-as-error)
  endif()

  pyknos_add_vector_kernels(${scalar})
endforeach()

if(PYKNOS_USE_ZFP)
  include(${PROJECT_SOURCE_DIR}/cmake/Zfp.cmake)
endif()
if(zfp_is_usable)
  message(STATUS "Pyknos: ZFP values through ${ZFP_LIBRARY}")
  target_include_directories(pyknos_host SYSTEM PRIVATE ${ZFP_INCLUDE_DIR})
  target_link_libraries(pyknos PRIVATE ${ZFP_LIBRARY})
  target_compile_definitions(pyknos_host PRIVATE PYKNOS_HAS_ZFP)
endif()

if(PYKNOS_BUILD_IO)
  add_subdirectory(io)
endif()
if(PYKNOS_BUILD_CLI OR PYKNOS_BUILD_BENCHMARKS)
  add_subdirectory(cli/bench)
endif()
if(PYKNOS_BUILD_CLI)
  add_subdirectory(cli)
endif()
