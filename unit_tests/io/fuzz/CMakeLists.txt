# libFuzzer targets for the readers. This is a project of its own, since it needs Clang and does not need Kokkos.
# docs/files.md says how to run it.
cmake_minimum_required(VERSION 3.21)
project(PyknosFuzz LANGUAGES CXX)

find_package(ZLIB REQUIRED)
find_package(LibArchive REQUIRED)
find_package(FastFloat REQUIRED)

set(root ${PROJECT_SOURCE_DIR}/../../..)
file(GLOB sources CONFIGURE_DEPENDS ${root}/src/io/*.cpp)
list(FILTER sources EXCLUDE REGEX "/(block_output|source_rows|[a-z_]*writers).cpp$")

add_library(readers STATIC ${sources} serial.cpp)
set_target_properties(readers PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
target_compile_features(readers PUBLIC cxx_std_17)
target_compile_definitions(readers PUBLIC _GLIBCXX_ASSERTIONS)
target_compile_options(readers PUBLIC -O1 -g1 -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all
                                      -DPYKNOS_NO_FORCED_INLINING) # Instrumented kernels would be slow to compile.
target_include_directories(readers PUBLIC ${root}/include ${root}/src/io)
target_link_libraries(readers PUBLIC ZLIB::ZLIB LibArchive::LibArchive FastFloat::fast_float)
target_link_options(readers PUBLIC -fsanitize=fuzzer,address,undefined)

foreach(parser matrix_market table boeing npy npz petsc stream)
  add_executable(fuzz_${parser} target.cpp)
  target_compile_definitions(fuzz_${parser} PRIVATE PYKNOS_PARSER=read_${parser})
  target_link_libraries(fuzz_${parser} PRIVATE readers)
endforeach()
target_compile_definitions(fuzz_npz PRIVATE PYKNOS_ZIP_THE_INPUT)

# The loader of saved matrices, followed by the kernels.
file(GLOB_RECURSE library RELATIVE ${root}/src ${root}/src/*.cpp)
list(FILTER library INCLUDE REGEX "^(codecs|formats|graph|core/(crs_input|instruction_set|pages|produced_rows|stream)|matrix/(choice|expand|transpose_plan|validate|kernels/(portable|vector)_kernels)|io/saved/(checksum|header))")
list(TRANSFORM library PREPEND ${root}/src/)
add_executable(fuzz_saved saved.cpp ${library})
target_include_directories(fuzz_saved PRIVATE ${root}/src)
target_link_libraries(fuzz_saved PRIVATE readers)
target_compile_definitions(fuzz_saved PRIVATE PYKNOS_REAL=double PYKNOS_SCALAR_IS_COMPLEX=0 PYKNOS_SCALAR_IS_FLOAT=0)
set_source_files_properties(${root}/src/matrix/kernels/vector_kernels.cpp PROPERTIES COMPILE_OPTIONS "-mavx2;-mfma;-mf16c")
foreach(real float double)
  foreach(complex 0 1)
    set(decoders decoders_${real}_${complex})
    add_library(${decoders} OBJECT ${root}/src/matrix/scalar_decoders.cpp)
    target_include_directories(${decoders} PRIVATE ${root}/src)
    target_compile_definitions(${decoders} PRIVATE PYKNOS_REAL=${real} PYKNOS_SCALAR_IS_COMPLEX=${complex})
    target_link_libraries(${decoders} PRIVATE readers)
    target_link_libraries(fuzz_saved PRIVATE ${decoders})
  endforeach()
endforeach()
find_library(ZFP_LIBRARY zfp)
if(ZFP_LIBRARY)
  target_compile_definitions(fuzz_saved PRIVATE PYKNOS_HAS_ZFP)
  target_link_libraries(fuzz_saved PRIVATE ${ZFP_LIBRARY})
endif()
