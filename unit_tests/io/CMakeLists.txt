find_package(LibArchive REQUIRED)

pyknos_add_test(io SOURCES files.cpp kokkos.cpp text.cpp LIBRARIES Pyknos::io LibArchive::LibArchive)
pyknos_host_only(files.cpp text.cpp)
