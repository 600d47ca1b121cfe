# pyknos_warnings(<target>)
#
# Turns on the project's warnings for one target. They are private, so they never reach a user's code.
function(pyknos_warnings target)
  if(NOT CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
    return()
  endif()
  set(flags -Wall -Wextra -Wshadow -Wnon-virtual-dtor -Woverloaded-virtual)
  if(NOT PYKNOS_USES_NVCC_WRAPPER)
    list(APPEND flags -Wpedantic) # nvcc's intermediate files are not pedantic C++.
  endif()

  if(PYKNOS_WARNINGS_AS_ERRORS AND PYKNOS_COMPILER_IS_NVCC)
    # nvcc only warns of a host call in device code, and then leaves the call out.
    foreach(diagnostic 20011 20013 20014 20015)
      list(APPEND flags "SHELL:-Xcudafe --diag_error=${diagnostic}")
    endforeach()
  elseif(PYKNOS_WARNINGS_AS_ERRORS AND NOT PYKNOS_USES_NVCC_WRAPPER) # A launcher may pick either compiler.
    list(APPEND flags -Werror)
  endif()
  target_compile_options(${target} PRIVATE ${flags})
endfunction()
