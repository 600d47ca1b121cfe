# PYKNOS_SCALARS: the scalar types whose kernels the library holds. Each has objects of its own, so a change of the list
# compiles only what it adds.

set(all_scalars float double complex_float complex_double)
set(PYKNOS_SCALARS "${all_scalars}" CACHE STRING "The scalar types to precompile; others compile with your program")
list(REMOVE_DUPLICATES PYKNOS_SCALARS)
foreach(scalar IN LISTS PYKNOS_SCALARS)
  if(NOT scalar IN_LIST all_scalars)
    list(JOIN all_scalars ", " known)
    message(FATAL_ERROR "PYKNOS_SCALARS holds \"${scalar}\", but the scalar types are ${known}, between semicolons")
  endif()
endforeach()

# pyknos_declare_missing_scalars(<library>)
#
# Tells the library's users what it lacks. A target that never uses some types lists them in its property
# PYKNOS_UNUSED_SCALARS, and is then not compiled again when they come or go.
function(pyknos_declare_missing_scalars library)
  foreach(scalar IN LISTS all_scalars)
    if(NOT scalar IN_LIST PYKNOS_SCALARS)
      string(TOUPPER PYKNOS_WITHOUT_${scalar} macro)
      set(unused $<IN_LIST:${scalar},$<TARGET_PROPERTY:PYKNOS_UNUSED_SCALARS>>)
      target_compile_definitions(${library} INTERFACE $<$<NOT:${unused}>:${macro}>)
    endif()
  endforeach()
endfunction()

# pyknos_for_scalar(<objects> <scalar>)
#
# Compiles some objects for one scalar type, as src/core/compiled_scalar.hpp describes, and adds them to the library.
function(pyknos_for_scalar target scalar)
  string(REPLACE complex_ "" real ${scalar})
  target_compile_definitions(${target} PRIVATE PYKNOS_REAL=${real}
                                               PYKNOS_SCALAR_IS_COMPLEX=$<NOT:$<STREQUAL:${scalar},${real}>>
                                               PYKNOS_SCALAR_IS_FLOAT=$<STREQUAL:${scalar},float>)
  set_target_properties(${target} PROPERTIES UNITY_BUILD OFF)
  if(NOT scalar STREQUAL double AND double IN_LIST PYKNOS_SCALARS)
    set_target_properties(${target} PROPERTIES EXPORT_COMPILE_COMMANDS OFF) # So that tools see each source once.
  endif()
  target_sources(pyknos PRIVATE $<TARGET_OBJECTS:${target}>)
endfunction()
