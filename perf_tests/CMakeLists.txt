find_package(benchmark REQUIRED)
option(PYKNOS_BENCHMARK_EXTRAS "Also build the benchmarks that are slow to compile, and the peers that are found" OFF)

pyknos_host_objects(pyknos_perf_support support/arguments.cpp support/entries.cpp)
target_link_libraries(pyknos_perf_support PUBLIC benchmark::benchmark)

# pyknos_add_benchmark(<name> <source>...)
#
# Builds the program perf_<name>.
function(pyknos_add_benchmark name)
  add_executable(perf_${name} ${ARGN})
  target_include_directories(perf_${name} PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
  target_link_libraries(perf_${name} PRIVATE pyknos_perf_support pyknos_bench Pyknos::io)
  pyknos_warnings(perf_${name})
endfunction()

set(plain_sources spmv/peak_memory.cpp spmv/peers/hints.cpp spmv/scores.cpp)
pyknos_add_benchmark(spmv spmv/main.cpp spmv/baselines.cpp ${plain_sources})
pyknos_add_benchmark(memory memory.cpp)
pyknos_add_benchmark(read_file read_file.cpp)
pyknos_host_only(${plain_sources})
pyknos_baseline_sources(spmv/baselines.cpp memory.cpp)

# pyknos_add_peer(<name> <definition> <library>...)
#
# Enters spmv/peers/<name>.cpp in the race.
function(pyknos_add_peer name definition)
  message(STATUS "Pyknos: perf_spmv races ${name}")
  target_sources(perf_spmv PRIVATE spmv/peers/${name}.cpp)
  target_compile_definitions(perf_spmv PRIVATE ${definition})
  target_link_libraries(perf_spmv PRIVATE ${ARGN})
  pyknos_host_only(spmv/peers/${name}.cpp)
  pyknos_baseline_sources(spmv/peers/${name}.cpp)
endfunction()

if(Kokkos_ENABLE_CUDA)
  find_package(nlohmann_json REQUIRED)
  pyknos_add_benchmark(count_instructions count_instructions.cpp)
  target_link_libraries(perf_count_instructions PRIVATE nlohmann_json::nlohmann_json)

  find_package(CUDAToolkit 11.2 QUIET)
  if(TARGET CUDA::cusparse)
    pyknos_add_peer(cusparse PYKNOS_HAS_CUSPARSE CUDA::cusparse)
  endif()
endif()

if(PYKNOS_BENCHMARK_EXTRAS)
  include(Extras.cmake)
endif()

if(PYKNOS_BUILD_TESTS)
  # Rows that fill no whole slice or block, and rows of very different lengths.
  set(smoke perf_spmv --warm --rounds 1 gen:hpcg:7x5x5 gen:rmat:8)
  add_test(NAME perf_spmv COMMAND ${smoke} --contenders auto,tiled+single,bro-hyb/reorder,baselines,peers --update)
  add_test(NAME perf_spmv_transposed COMMAND ${smoke} --contenders auto,peers --transpose)
  set_tests_properties(perf_spmv perf_spmv_transposed PROPERTIES SKIP_RETURN_CODE 77)
endif()
