# vector_kernels.cpp is compiled for each instruction set and scalar type. No other file gets these flags.
include(CheckCXXSymbolExists)
check_cxx_symbol_exists(__x86_64__ "" PYKNOS_TARGETS_X86)
if(NOT PYKNOS_TARGETS_X86)
  return()
endif()

# Contraction is off so that the variants agree bit for bit.
set(avx2_flags -mavx2 -mfma -mbmi -mbmi2 -ffp-contract=off)
set(avx512_flags ${avx2_flags} -mavx512f -mavx512vl -DPYKNOS_KERNEL_AVX512)
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  list(APPEND avx512_flags -Wno-maybe-uninitialized) # GCC 12 warns about its own intrinsics.
endif()

foreach(set avx2 avx512)
  foreach(scalar float double)
    set(target pyknos_${set}_${scalar})
    pyknos_host_objects(${target} vector_kernels.cpp)
    target_compile_options(${target} PRIVATE ${${set}_flags} -DPYKNOS_KERNEL_SCALAR=${scalar})
    target_sources(pyknos PRIVATE $<TARGET_OBJECTS:${target}>)
    set_property(GLOBAL APPEND PROPERTY pyknos_kernel_objects $<TARGET_OBJECTS:${target}>)
  endforeach()
endforeach()
target_compile_definitions(pyknos_host PRIVATE PYKNOS_HAS_X86_KERNELS)
