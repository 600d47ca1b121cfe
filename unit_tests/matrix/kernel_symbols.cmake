# An object that is compiled for AVX must share no inline function with the rest of the program: the linker could keep
# its copy, and a CPU without AVX would then meet it. Functions with the set's namespace in their name are its alone.
# The objects for NEON keep the same rule, since they differ from the rest in what they contract.
foreach(object IN LISTS OBJECTS)
  execute_process(COMMAND ${NM} --defined-only --extern-only ${object} OUTPUT_VARIABLE symbols COMMAND_ERROR_IS_FATAL ANY)
  string(REGEX MATCHALL " [TW] [^\n]*" functions "${symbols}")
  if(NOT functions)
    message(FATAL_ERROR "${object} defines no function")
  endif()
  string(REGEX MATCH "pyknos_(avx2|avx512|neon)_" set "${object}")
  string(LENGTH ${CMAKE_MATCH_1} length) # A mangled name follows its length.
  list(FILTER functions EXCLUDE REGEX "${length}${CMAKE_MATCH_1}[0-9]")
  if(functions)
    message(FATAL_ERROR "${object} shares these functions: ${functions}")
  endif()
endforeach()
