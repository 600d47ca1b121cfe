find_package(nlohmann_json 3.9 REQUIRED)

pyknos_add_test(cli SOURCES formats.cpp program.cpp solvers.cpp LIBRARIES nlohmann_json::nlohmann_json)
pyknos_host_only(formats.cpp program.cpp solvers.cpp)
pyknos_string_header(test_cli PYKNOS_PROGRAM $<TARGET_FILE:pyknos_cli> PYKNOS_PROJECT_VERSION ${PROJECT_VERSION})
add_dependencies(test_cli pyknos_cli)
