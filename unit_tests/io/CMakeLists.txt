find_package(LibArchive REQUIRED)

pyknos_add_test(io SOURCES binary.cpp files.cpp kokkos.cpp system.cpp tables.cpp text.cpp
                LIBRARIES Pyknos::io LibArchive::LibArchive)
pyknos_host_only(binary.cpp files.cpp system.cpp tables.cpp text.cpp)
target_include_directories(test_io PRIVATE ${PROJECT_SOURCE_DIR}/src)
