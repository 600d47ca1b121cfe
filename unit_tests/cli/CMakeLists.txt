find_package(nlohmann_json 3.9 REQUIRED)

pyknos_add_test(cli SOURCES files.cpp formats.cpp program.cpp solvers.cpp LIBRARIES nlohmann_json::nlohmann_json)
pyknos_host_only(files.cpp formats.cpp program.cpp solvers.cpp)
set(device cpu)
if(Kokkos_ENABLE_CUDA OR Kokkos_ENABLE_HIP)
  set(device gpu)
endif()
pyknos_string_header(test_cli PYKNOS_PROGRAM $<TARGET_FILE:pyknos_cli> PYKNOS_PROJECT_VERSION ${PROJECT_VERSION}
                     PYKNOS_DEVICE ${device})
add_dependencies(test_cli pyknos_cli)
