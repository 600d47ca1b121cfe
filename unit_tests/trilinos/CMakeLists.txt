find_package(GTest REQUIRED)

# pyknos_trilinos_test(<target> SOURCES <source>... [LIBRARIES <library>...])
function(pyknos_trilinos_test target)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;LIBRARIES")
  pyknos_trilinos_program(${target} SOURCES main.cpp ${arg_SOURCES} RANKS 1 2 3 4
                          LIBRARIES GTest::gtest GTest::gmock ${arg_LIBRARIES})
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR}/unit_tests)
  # Parsing Tpetra costs more than compiling these files does.
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
endfunction()

pyknos_trilinos_test(test_tpetra SOURCES apply.cpp blocks.cpp chebyshev.cpp errors.cpp overlap.cpp rows.cpp solvers.cpp)
if(TARGET Pyknos::stratimikos)
  pyknos_trilinos_test(test_muelu SOURCES multigrid.cpp stratimikos.cpp LIBRARIES Pyknos::stratimikos)
elseif(TARGET Pyknos::muelu)
  pyknos_trilinos_test(test_muelu SOURCES multigrid.cpp LIBRARIES Pyknos::muelu)
endif()
