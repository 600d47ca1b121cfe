# The library and the tests of its kernels, for another CPU. Of that CPU they need only a compiler and Kokkos: GoogleTest
# is built from its sources, and of Pyknos::io only the gallery is taken, which needs neither zlib nor libarchive.
cmake_minimum_required(VERSION 3.21)
project(PyknosCross LANGUAGES CXX)
enable_testing()

set(GOOGLETEST_SOURCES /usr/src/googletest CACHE PATH "The folder that holds googletest and googlemock")
cmake_path(GET PROJECT_SOURCE_DIR PARENT_PATH tests)
cmake_path(GET tests PARENT_PATH root)

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_UNITY_BUILD ON)
add_subdirectory(${root} pyknos)

add_library(googletest STATIC ${GOOGLETEST_SOURCES}/googletest/src/gtest-all.cc
                              ${GOOGLETEST_SOURCES}/googlemock/src/gmock-all.cc)
target_compile_options(googletest PRIVATE -O0)
foreach(part googletest googlemock)
  target_include_directories(googletest SYSTEM PUBLIC ${GOOGLETEST_SOURCES}/${part}/include)
  target_include_directories(googletest PRIVATE ${GOOGLETEST_SOURCES}/${part})
endforeach()

file(GLOB generators CONFIGURE_DEPENDS ${root}/src/gallery/*.cpp)
add_library(gallery STATIC ${generators} ${root}/src/io/assembly.cpp ${root}/src/io/free_memory.cpp
                           ${root}/src/io/matrix_source.cpp ${root}/src/io/source_rows.cpp no_files.cpp)
target_compile_options(gallery PRIVATE -O1 -ffp-contract=off) # As in Pyknos::io, for the same bits on every machine.
target_link_libraries(gallery PUBLIC Pyknos::pyknos)
set_source_files_properties(${root}/src/io/assembly.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

file(GLOB support CONFIGURE_DEPENDS ${tests}/support/*.cpp)
list(FILTER support EXCLUDE REGEX "/allocations\\.cpp$")
add_library(test_main STATIC ${tests}/main.cpp ${support})
target_compile_definitions(test_main PRIVATE PYKNOS_SKIP_STATUS=77)
target_compile_options(test_main PRIVATE -O2)
target_include_directories(test_main PUBLIC ${tests} ${root}/src)
target_link_libraries(test_main PUBLIC gallery googletest)

foreach(target gallery test_main)
  set_target_properties(${target} PROPERTIES UNITY_BUILD_BATCH_SIZE 0)
  pyknos_warnings(${target})
endforeach()

# add_cross_test(<name> <pattern of sources>...)
function(add_cross_test name)
  file(GLOB sources CONFIGURE_DEPENDS ${ARGN})
  add_executable(test_${name} ${sources})
  target_compile_options(test_${name} PRIVATE -Og)
  target_link_libraries(test_${name} PRIVATE test_main)
  set_target_properties(test_${name} PROPERTIES UNITY_BUILD_BATCH_SIZE 0)
  pyknos_warnings(test_${name})
  add_test(NAME ${name} COMMAND test_${name})
endfunction()

add_cross_test(contract ${tests}/matrix/contract_*.cpp ${tests}/matrix/execution.cpp ${tests}/matrix/wider_vectors.cpp)
add_cross_test(formats ${tests}/formats/*.cpp)
pyknos_string_header(test_formats PYKNOS_SAVED_FILES ${tests}/formats)
add_cross_test(multigrid ${tests}/solvers/amg.cpp ${tests}/solvers/hierarchy.cpp)

get_property(kernel_objects GLOBAL PROPERTY pyknos_kernel_objects)
add_test(NAME kernel_symbols COMMAND ${CMAKE_COMMAND} -DNM=${CMAKE_NM} "-DOBJECTS=${kernel_objects}" -P
                                     ${tests}/matrix/kernel_symbols.cmake)
