# The kernels that are compiled for an instruction set. No other file gets these flags.
include(CheckCXXCompilerFlag)
include(CheckCXXSymbolExists)
check_cxx_symbol_exists(__x86_64__ "" PYKNOS_TARGETS_X86)

set(instruction_sets)
if(PYKNOS_TARGETS_X86 AND PYKNOS_USE_AVX2)
  list(APPEND instruction_sets avx2)
  if(PYKNOS_USE_AVX512)
    list(APPEND instruction_sets avx512)
  endif()
endif()
list(TRANSFORM instruction_sets REPLACE "(.+)" "PYKNOS_HAS_\\1_KERNELS" OUTPUT_VARIABLE instruction_set_definitions)
string(TOUPPER "${instruction_set_definitions}" instruction_set_definitions)

# The sources for each set and kind of scalar.
set(avx2_complex vector_kernels domain_kernels)
set(avx2_real ${avx2_complex} across_kernels)
set(avx512_real vector_kernels)

# Contraction is off so that the sets agree bit for bit. A -march of the user's must not widen the first.
set(avx2_flags -mavx2 -mfma -mbmi -mbmi2 -ffp-contract=off -mno-avx512f)
set(avx512_flags -mavx2 -mfma -mbmi -mbmi2 -ffp-contract=off -mavx512f -mavx512vl)
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  list(APPEND avx512_flags -Wno-uninitialized -Wno-maybe-uninitialized) # GCC 12 warns about its own intrinsics.
endif()

# Skylake decodes a loop anew in each turn if one of its jumps crosses a boundary of 32 bytes. That can cost a kernel a
# third of its speed, by the chance of where the linker puts it.
set(keep_jumps_whole -mbranches-within-32B-boundaries)
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  string(PREPEND keep_jumps_whole -Wa,)
endif()
if(instruction_sets)
  check_cxx_compiler_flag(${keep_jumps_whole} PYKNOS_CAN_KEEP_JUMPS_WHOLE)
endif()
if(PYKNOS_CAN_KEEP_JUMPS_WHOLE)
  list(APPEND avx2_flags ${keep_jumps_whole})
  list(APPEND avx512_flags ${keep_jumps_whole})
endif()

# pyknos_add_vector_kernels(<scalar>)
function(pyknos_add_vector_kernels scalar)
  set(kind real)
  if(scalar MATCHES complex)
    set(kind complex)
  endif()
  foreach(set IN LISTS instruction_sets)
    if(NOT DEFINED ${set}_${kind})
      continue()
    endif()
    set(target pyknos_${set}_${scalar})
    list(TRANSFORM ${set}_${kind} REPLACE "(.+)" "matrix/kernels/\\1.cpp" OUTPUT_VARIABLE sources)
    pyknos_host_objects(${target} ${sources})
    pyknos_for_scalar(${target} ${scalar})
    target_compile_options(${target} PRIVATE ${${set}_flags})
    set_property(GLOBAL APPEND PROPERTY pyknos_kernel_objects $<TARGET_OBJECTS:${target}>)
  endforeach()
endfunction()
