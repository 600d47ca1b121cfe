# A user's project. It takes Pyknos from PYKNOS_URL if that is set, and otherwise finds an installed one.
cmake_minimum_required(VERSION 3.21)
project(Consumer LANGUAGES CXX)
set(CMAKE_CXX_EXTENSIONS OFF)

if(PYKNOS_URL)
  include(FetchContent)
  FetchContent_Declare(Pyknos GIT_REPOSITORY ${PYKNOS_URL} GIT_TAG ${PYKNOS_TAG})
  FetchContent_MakeAvailable(Pyknos)
else()
  find_package(Pyknos 0.1 REQUIRED) # The first release.
endif()

add_executable(consumer consumer.cpp)
target_link_libraries(consumer PRIVATE Pyknos::pyknos)
