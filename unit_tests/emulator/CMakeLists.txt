# The PTX interpreter, as a project of its own, since it is built by the host's compiler whatever builds Pyknos.
cmake_minimum_required(VERSION 3.21)
project(PyknosEmulator LANGUAGES CXX)

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
add_compile_options(-O2 -Wall -Wextra -Wshadow -Wpedantic -Werror)

find_package(GTest REQUIRED)
find_package(nlohmann_json REQUIRED)
find_library(ZSTD_LIBRARY zstd REQUIRED)
find_program(NVCC nvcc REQUIRED)
file(REAL_PATH ${NVCC} nvcc)
cmake_path(GET nvcc PARENT_PATH nvcc_folder)
find_path(CUDA_INCLUDE_DIR cuda_runtime_api.h HINTS ${nvcc_folder}/../include /usr/local/cuda/include REQUIRED)

add_library(interpreter OBJECT device.cpp memory.cpp operations.cpp parser.cpp races.cpp spaces.cpp)

add_library(pyknos_emulator SHARED fat_binary.cpp runtime.cpp)
target_include_directories(pyknos_emulator SYSTEM PRIVATE ${CUDA_INCLUDE_DIR})
target_link_libraries(pyknos_emulator PRIVATE interpreter nlohmann_json::nlohmann_json ${ZSTD_LIBRARY})

add_executable(test_interpreter tests.cpp)
target_link_libraries(test_interpreter PRIVATE interpreter GTest::gmock_main)
