find_package(GTest REQUIRED)

pyknos_trilinos_program(
  test_tpetra
  SOURCES apply.cpp errors.cpp main.cpp rows.cpp solvers.cpp
  RANKS 1 2 3 4
  LIBRARIES GTest::gtest GTest::gmock)
target_include_directories(test_tpetra PRIVATE ${PROJECT_SOURCE_DIR}/unit_tests)

# Parsing Tpetra costs more than compiling these files does.
set_target_properties(test_tpetra PROPERTIES UNITY_BUILD ON)
