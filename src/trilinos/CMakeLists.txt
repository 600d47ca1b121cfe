# The adapter, compiled for Tpetra's default types. Pyknos::muelu and Pyknos::stratimikos exist if Trilinos has those.

add_library(pyknos_tpetra checks.cpp edge.cpp parameters.cpp row_reader.cpp tpetra.cpp)
target_link_libraries(pyknos_tpetra PUBLIC Pyknos::pyknos PyknosTrilinos::Tpetra)
pyknos_public_library(pyknos_tpetra tpetra)

if(TARGET PyknosTrilinos::MueLu)
  add_library(pyknos_muelu level_order.cpp muelu.cpp renumber.cpp smoother_kind.cpp)
  target_include_directories(pyknos_muelu PRIVATE ${PROJECT_SOURCE_DIR}/src)
  target_link_libraries(pyknos_muelu PUBLIC Pyknos::tpetra PyknosTrilinos::MueLu)
  pyknos_public_library(pyknos_muelu muelu)
endif()

if(TARGET PyknosTrilinos::Stratimikos)
  add_library(pyknos_stratimikos stratimikos.cpp)
  target_link_libraries(pyknos_stratimikos PUBLIC Pyknos::muelu PyknosTrilinos::Stratimikos)
  pyknos_public_library(pyknos_stratimikos stratimikos)
  pyknos_optimise(pyknos_stratimikos -O1)
endif()

if(PYKNOS_INSTALL)
  install(FILES ${PROJECT_SOURCE_DIR}/cmake/Trilinos.cmake DESTINATION ${CMAKE_INSTALL_LIBDIR}/cmake/Pyknos)
endif()
