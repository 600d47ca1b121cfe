# The race that both `pyknos bench` and perf_tests run.
pyknos_objects(pyknos_baseline bandwidth.cpp kokkos_kernels.cpp)
target_link_libraries(pyknos_baseline PRIVATE Kokkos::kokkos Kokkos::kokkoskernels)
pyknos_baseline_flags(flags)
target_compile_options(pyknos_baseline PRIVATE ${flags})

add_library(pyknos_bench STATIC $<TARGET_OBJECTS:pyknos_baseline>)
target_include_directories(pyknos_bench PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(pyknos_bench PUBLIC Pyknos::pyknos)
