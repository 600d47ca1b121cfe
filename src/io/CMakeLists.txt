# Pyknos::io: files and generated matrices. No source here includes Kokkos.

set(files assembly.cpp matrix_source.cpp)
set(gallery dense.cpp gallery.cpp mesh_graph.cpp meshes.cpp rmat.cpp stencils.cpp)
list(TRANSFORM gallery PREPEND ../gallery/)

add_library(pyknos_io ${files} ${gallery})
target_link_libraries(pyknos_io PUBLIC Pyknos::pyknos)
pyknos_public_library(pyknos_io io)
pyknos_host_only(${files} ${gallery})

# Fused multiply-adds would give a generated matrix other bits on other machines.
if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
  set_property(SOURCE ${gallery} APPEND PROPERTY COMPILE_OPTIONS -ffp-contract=off)
endif()
