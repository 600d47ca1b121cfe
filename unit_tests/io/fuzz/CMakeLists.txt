# libFuzzer targets for the readers. This is a project of its own, since it needs Clang and does not need Kokkos.
# docs/files.md says how to run it.
cmake_minimum_required(VERSION 3.21)
project(PyknosFuzz LANGUAGES CXX)

find_package(ZLIB REQUIRED)
find_package(LibArchive REQUIRED)
find_package(FastFloat REQUIRED)

set(root ${PROJECT_SOURCE_DIR}/../../..)
file(GLOB sources CONFIGURE_DEPENDS ${root}/src/io/*.cpp)
list(FILTER sources EXCLUDE REGEX "/(source_rows|writers).cpp$")

add_library(readers STATIC ${sources} serial.cpp)
target_compile_features(readers PUBLIC cxx_std_17)
target_compile_definitions(readers PUBLIC _GLIBCXX_ASSERTIONS)
target_compile_options(readers PUBLIC -O1 -g1 -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all)
target_include_directories(readers PUBLIC ${root}/include ${root}/src/io)
target_link_libraries(readers PUBLIC ZLIB::ZLIB LibArchive::LibArchive FastFloat::fast_float)
target_link_options(readers PUBLIC -fsanitize=fuzzer,address,undefined)

foreach(parser matrix_market boeing stream)
  add_executable(fuzz_${parser} target.cpp)
  target_compile_definitions(fuzz_${parser} PRIVATE PYKNOS_PARSER=read_${parser})
  target_link_libraries(fuzz_${parser} PRIVATE readers)
endforeach()
