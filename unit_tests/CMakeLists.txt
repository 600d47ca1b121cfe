find_package(GTest REQUIRED)

set(skip_status 77)

# Tests are there to be run once, so they are optimised little. The library's kernels are built as for a user.
if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang" AND NOT PYKNOS_OPTIMISE_TESTS)
  add_compile_options($<$<CONFIG:Release>:$<IF:$<BOOL:${PYKNOS_USES_NVCC_WRAPPER}>,-O0,-Og>>)
endif()

add_library(pyknos_test_main STATIC main.cpp support/formats.cpp support/meshes.cpp support/model.cpp
                                    support/problems.cpp support/zoo.cpp)
target_compile_definitions(pyknos_test_main PRIVATE PYKNOS_SKIP_STATUS=${skip_status})
target_include_directories(pyknos_test_main PUBLIC ${CMAKE_CURRENT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(pyknos_test_main PUBLIC Pyknos::pyknos GTest::gtest GTest::gmock)
pyknos_warnings(pyknos_test_main)

# pyknos_add_test(<name> SOURCES <source>... [LIBRARIES <library>...])
#
# Builds the GoogleTest program test_<name> and registers it as the test <name>. Its cases are not listed at build
# time, because a CUDA program cannot start on every machine that can build it.
function(pyknos_add_test name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;LIBRARIES")
  add_executable(test_${name} ${arg_SOURCES})
  target_link_libraries(test_${name} PRIVATE pyknos_test_main ${arg_LIBRARIES})
  set_target_properties(test_${name} PROPERTIES UNITY_BUILD_BATCH_SIZE 0)
  pyknos_warnings(test_${name})
  add_test(NAME ${name} COMMAND test_${name})
  set_tests_properties(${name} PROPERTIES SKIP_RETURN_CODE ${skip_status})
endfunction()

# This one needs only the library, and compiles few kernels of its own, so every back end can afford to build it.
pyknos_add_test(contract SOURCES matrix/contract_products.cpp matrix/contract_storage.cpp matrix/team_mapping.cpp
                                 matrix/update.cpp)
pyknos_add_test(
  matrix
  SOURCES matrix/errors.cpp matrix/generators.cpp matrix/execution.cpp matrix/launches.cpp matrix/shared_matrices.cpp
          matrix/wider_vectors.cpp support/allocations.cpp
  LIBRARIES Pyknos::io)
if(NOT KokkosKernels_IS_STAND_IN)
  target_sources(test_matrix PRIVATE matrix/drop_in.cpp)
endif()
set_source_files_properties(support/allocations.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
pyknos_host_only(support/allocations.cpp)
pyknos_add_test(
  formats
  SOURCES formats/bro.cpp formats/choice.cpp formats/codecs.cpp formats/descriptors.cpp formats/domains.cpp
          formats/half.cpp formats/inner_order.cpp formats/interleaved.cpp formats/kourtis.cpp formats/ranked.cpp
          formats/saved.cpp formats/symmetric.cpp formats/tiled.cpp
  LIBRARIES Pyknos::io)
pyknos_string_header(test_formats PYKNOS_SAVED_FILES ${CMAKE_CURRENT_SOURCE_DIR}/formats)
pyknos_add_test(
  solvers
  SOURCES solvers/amg.cpp solvers/amg_hard_systems.cpp solvers/amg_property.cpp solvers/cg.cpp solvers/domains.cpp
          solvers/fused_product.cpp solvers/gauss_seidel.cpp solvers/hard_systems.cpp solvers/hierarchy.cpp
          solvers/krylov.cpp solvers/vectors.cpp
  LIBRARIES Pyknos::io)

pyknos_add_test(parts SOURCES graph/graph.cpp solvers/amg_parts.cpp)

get_property(kernel_objects GLOBAL PROPERTY pyknos_kernel_objects)
if(kernel_objects AND CMAKE_BUILD_TYPE STREQUAL Release)
  add_test(NAME kernel_symbols COMMAND ${CMAKE_COMMAND} -DNM=${CMAKE_NM} "-DOBJECTS=${kernel_objects}" -P
                                       ${CMAKE_CURRENT_SOURCE_DIR}/matrix/kernel_symbols.cmake)
endif()

if(CMAKE_BUILD_TYPE STREQUAL Release AND NOT Kokkos_ENABLE_CUDA)
  add_library(pyknos_unsupported OBJECT EXCLUDE_FROM_ALL matrix/unsupported.cpp)
  target_link_libraries(pyknos_unsupported PRIVATE Pyknos::pyknos)
  set_target_properties(pyknos_unsupported PROPERTIES EXPORT_COMPILE_COMMANDS OFF OPTIMIZE_DEPENDENCIES ON)
  set(messages "compress takes a KokkosSparse::CrsMatrix" "x and y must be Kokkos::Views"
               "must hold real or complex floating-point numbers" "before the mode may come an execution space")
  add_test(NAME unsupported_types COMMAND ${CMAKE_COMMAND} -DFOLDER=${CMAKE_BINARY_DIR} "-DMESSAGES=${messages}" -P
                                          ${CMAKE_CURRENT_SOURCE_DIR}/matrix/unsupported.cmake)
endif()

add_subdirectory(io)
add_subdirectory(gallery)
if(PYKNOS_BUILD_CLI)
  add_subdirectory(cli)
endif()
if(PYKNOS_CHECK_HEADERS)
  add_subdirectory(headers)
endif()
