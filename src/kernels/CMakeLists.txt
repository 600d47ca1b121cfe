# The kernels that are compiled for an instruction set. No other file gets these flags.
include(CheckCXXSymbolExists)
check_cxx_symbol_exists(__x86_64__ "" PYKNOS_TARGETS_X86)
if(NOT PYKNOS_TARGETS_X86 OR NOT PYKNOS_USE_AVX2)
  return()
endif()

# Contraction is off so that the variants agree bit for bit.
set(avx2_flags -mavx2 -mfma -mbmi -mbmi2 -ffp-contract=off)
set(avx512_flags ${avx2_flags} -mavx512f -mavx512vl -DPYKNOS_KERNEL_AVX512)
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  list(APPEND avx512_flags -Wno-uninitialized -Wno-maybe-uninitialized) # GCC 12 warns about its own intrinsics.
endif()

function(pyknos_add_kernels set name source)
  set(target pyknos_${set}_${name})
  pyknos_host_objects(${target} ${source})
  target_compile_options(${target} PRIVATE ${${set}_flags} ${ARGN})
  target_sources(pyknos PRIVATE $<TARGET_OBJECTS:${target}>)
  set_property(GLOBAL APPEND PROPERTY pyknos_kernel_objects $<TARGET_OBJECTS:${target}>)
endfunction()

set(sets avx2)
if(PYKNOS_USE_AVX512)
  list(APPEND sets avx512)
else()
  target_compile_definitions(pyknos_host PRIVATE PYKNOS_NO_AVX512_KERNELS)
endif()

foreach(set IN LISTS sets)
  foreach(scalar float double)
    pyknos_add_kernels(${set} ${scalar} vector_kernels.cpp -DPYKNOS_KERNEL_SCALAR=${scalar})
  endforeach()
endforeach()
foreach(width 4 8)
  pyknos_add_kernels(avx2 across${width} across_kernels.cpp -DPYKNOS_KERNEL_WIDTH=${width})
endforeach()
target_compile_definitions(pyknos_host PRIVATE PYKNOS_HAS_X86_KERNELS)
