# Pyknos::io: files and generated matrices. No source here includes Kokkos.

find_package(ZLIB REQUIRED)
find_package(LibArchive 3.3.3 REQUIRED)
find_package(FastFloat REQUIRED)

set(files
    archive.cpp
    assembly.cpp
    boeing.cpp
    encodings.cpp
    fortran_fields.cpp
    gzip.cpp
    header.cpp
    lines.cpp
    matrix_market.cpp
    matrix_market_header.cpp
    matrix_source.cpp
    readers.cpp
    source_rows.cpp
    stream.cpp
    unwrap.cpp
    words.cpp
    writers.cpp)
set(gallery dense.cpp gallery.cpp mesh_graph.cpp meshes.cpp rmat.cpp stencils.cpp)
list(TRANSFORM gallery PREPEND ../gallery/)

add_library(pyknos_io ${files} ${gallery})
target_link_libraries(
  pyknos_io
  PUBLIC Pyknos::pyknos
  PRIVATE ZLIB::ZLIB LibArchive::LibArchive $<BUILD_INTERFACE:FastFloat::fast_float>)
pyknos_public_library(pyknos_io io)
pyknos_host_only(${files} ${gallery})

# Fused multiply-adds would give a generated matrix other bits on other machines.
if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
  set_property(SOURCE ${gallery} APPEND PROPERTY COMPILE_OPTIONS -ffp-contract=off)
endif()
