# Builds unsupported.cpp in FOLDER, and expects the compiler to stop with each of the MESSAGES.
execute_process(COMMAND ${CMAKE_COMMAND} --build ${FOLDER} --target pyknos_unsupported OUTPUT_VARIABLE output
                ERROR_VARIABLE output)
foreach(message IN LISTS MESSAGES)
  if(NOT output MATCHES "error:[^\n]*${message}")
    message(FATAL_ERROR "The compiler did not say \"${message}\":\n${output}")
  endif()
endforeach()
