# The pyknos program.

find_package(CLI11 2.1 REQUIRED)
find_package(fmt REQUIRED)
find_package(nlohmann_json 3.9 REQUIRED)

set(host_sources analyze.cpp breakdown.cpp command_line.cpp decompress.cpp info.cpp input.cpp plots.cpp report.cpp
                 statistics.cpp svg.cpp)
pyknos_host_only(${host_sources})

# These would spend most of their compile time in the optimiser, for no gain that a user could notice.
if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang" AND NOT PYKNOS_USES_NVCC_WRAPPER)
  set_property(SOURCE breakdown.cpp command_line.cpp report.cpp APPEND PROPERTY COMPILE_OPTIONS -O1)
endif()

add_executable(pyknos_cli main.cpp bench.cpp compress.cpp solve.cpp spmv.cpp ${host_sources})
target_link_libraries(pyknos_cli PRIVATE Pyknos::io pyknos_bench CLI11::CLI11 fmt::fmt nlohmann_json::nlohmann_json)
pyknos_warnings(pyknos_cli)
pyknos_string_header(pyknos_cli PYKNOS_VERSION ${PROJECT_VERSION})

file(RELATIVE_PATH to_libraries ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
set_target_properties(pyknos_cli PROPERTIES OUTPUT_NAME pyknos INSTALL_RPATH $ORIGIN/${to_libraries}
                                            INSTALL_RPATH_USE_LINK_PATH ON)
if(PYKNOS_INSTALL)
  install(TARGETS pyknos_cli)
endif()
