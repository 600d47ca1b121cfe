# What the examples, tests and benchmark of the adapter share. The target pyknos_trilinos_programs builds them all.

foreach(package Belos Ifpack2)
  if(NOT ${package}_LIBRARIES)
    message(FATAL_ERROR "The examples, tests and benchmark of Pyknos::tpetra need Trilinos's package ${package}")
  endif()
endforeach()

# The work is in Trilinos's libraries and in Pyknos's, so optimising these programs would only slow the build.
set(light_optimisation $<$<AND:$<CONFIG:Release>,$<CXX_COMPILER_ID:GNU,Clang>>:-O1>)

add_library(pyknos_trilinos_support STATIC problems.cpp solve.cpp traffic.cpp)
target_include_directories(pyknos_trilinos_support PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_compile_options(pyknos_trilinos_support PUBLIC ${light_optimisation})
target_link_libraries(pyknos_trilinos_support PUBLIC Pyknos::tpetra Pyknos::io ${Ifpack2_LIBRARIES} ${Belos_LIBRARIES})
pyknos_warnings(pyknos_trilinos_support)

add_custom_target(pyknos_trilinos_programs)

if(PYKNOS_REQUIRE_MPI AND NOT TARGET MPI::MPI_CXX)
  message(FATAL_ERROR "PYKNOS_REQUIRE_MPI is set, but the Trilinos in ${Trilinos_DIR} seems to have no MPI")
endif()

# pyknos_trilinos_program(<target> SOURCES <source>... RANKS <count>... [LIBRARIES <library>...] [ARGUMENTS <word>...])
#
# Builds a program, and makes it a test with the label "trilinos" on each number of ranks.
function(pyknos_trilinos_program target)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;RANKS;LIBRARIES;ARGUMENTS")
  add_executable(${target} ${arg_SOURCES})
  target_link_libraries(${target} PRIVATE pyknos_trilinos_support ${arg_LIBRARIES})
  pyknos_warnings(${target})
  add_dependencies(pyknos_trilinos_programs ${target})

  if(NOT TARGET MPI::MPI_CXX)
    set(arg_RANKS 1)
  endif()
  foreach(ranks IN LISTS arg_RANKS)
    if(TARGET MPI::MPI_CXX)
      set(launcher ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} ${ranks} ${MPIEXEC_PREFLAGS})
    endif()
    add_test(NAME ${target}_on_${ranks} COMMAND ${launcher} $<TARGET_FILE:${target}> ${arg_ARGUMENTS})
    set_tests_properties(${target}_on_${ranks} PROPERTIES LABELS trilinos PROCESSORS ${ranks} TIMEOUT 600
                                                         ENVIRONMENT PYKNOS_TEST_RANKS=${ranks})
  endforeach()
endfunction()
