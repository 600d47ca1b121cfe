# The race that both `pyknos bench` and perf_tests run.
add_library(pyknos_bench STATIC race.cpp bandwidth.cpp kokkos_kernels.cpp)
target_include_directories(pyknos_bench PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(pyknos_bench PUBLIC Pyknos::pyknos)
pyknos_warnings(pyknos_bench)
pyknos_baseline_sources(bandwidth.cpp kokkos_kernels.cpp)
