# Pyknos::tpetra: the adapter, compiled for Tpetra's default types.

add_library(pyknos_tpetra checks.cpp parameters.cpp row_reader.cpp tpetra.cpp)
target_link_libraries(pyknos_tpetra PUBLIC Pyknos::pyknos PyknosTrilinos::Tpetra)
pyknos_public_library(pyknos_tpetra tpetra)

if(PYKNOS_INSTALL)
  install(FILES ${PROJECT_SOURCE_DIR}/cmake/Trilinos.cmake DESTINATION ${CMAKE_INSTALL_LIBDIR}/cmake/Pyknos)
endif()
