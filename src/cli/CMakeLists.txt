# The pyknos program.

find_package(CLI11 2.1 REQUIRED)
find_package(fmt REQUIRED)
find_package(nlohmann_json 3.9 REQUIRED)

# Arguments and reports take no time to run.
pyknos_host_objects(pyknos_cli_text analyze.cpp command_line.cpp decompress.cpp findings.cpp info.cpp plots.cpp report.cpp svg.cpp)
target_link_libraries(pyknos_cli_text PRIVATE CLI11::CLI11 fmt::fmt nlohmann_json::nlohmann_json)
pyknos_optimise(pyknos_cli_text -O0)

pyknos_host_objects(pyknos_cli_entries breakdown.cpp input.cpp statistics.cpp)
pyknos_optimise(pyknos_cli_entries -O1)

add_executable(pyknos_cli main.cpp bench.cpp bench/race.cpp compress.cpp solve.cpp spmv.cpp)
target_link_libraries(pyknos_cli PRIVATE pyknos_cli_text pyknos_cli_entries Pyknos::io pyknos_bench
                                         fmt::fmt)
set_target_properties(pyknos_cli PROPERTIES PYKNOS_UNUSED_SCALARS "float;complex_float")
pyknos_optimise(pyknos_cli -O1) # Its loops are in the library.
pyknos_warnings(pyknos_cli)

file(RELATIVE_PATH to_libraries ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
set_target_properties(pyknos_cli PROPERTIES OUTPUT_NAME pyknos INSTALL_RPATH $ORIGIN/${to_libraries}
                                            INSTALL_RPATH_USE_LINK_PATH ON)
if(PYKNOS_INSTALL)
  install(TARGETS pyknos_cli)
endif()
