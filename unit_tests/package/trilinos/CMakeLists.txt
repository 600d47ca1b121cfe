# A user's project, which finds a part of Trilinos, and then an installed Pyknos and through it the rest.
cmake_minimum_required(VERSION 3.21)
project(Consumer LANGUAGES CXX)

find_package(Trilinos REQUIRED COMPONENTS Tpetra)
find_package(Pyknos REQUIRED COMPONENTS stratimikos)

add_executable(consumer consumer.cpp)
target_link_libraries(consumer PRIVATE Pyknos::stratimikos)
