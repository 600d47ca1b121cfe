# Pyknos::io: files and generated matrices. No source here includes Kokkos. Those of saved/ belong to Pyknos::pyknos.
find_package(ZLIB REQUIRED)
find_package(LibArchive 3.3.3 REQUIRED)
find_package(FastFloat REQUIRED)

file(GLOB files CONFIGURE_DEPENDS *.cpp)
pyknos_host_objects(pyknos_files ${files})
target_link_libraries(pyknos_files PRIVATE ZLIB::ZLIB LibArchive::LibArchive FastFloat::fast_float)
pyknos_optimise(pyknos_files -O2)
set_target_properties(pyknos_files PROPERTIES UNITY_BUILD_BATCH_SIZE 0)

file(GLOB generators CONFIGURE_DEPENDS ../gallery/*.cpp)
pyknos_host_objects(pyknos_gallery ${generators})
pyknos_optimise(pyknos_gallery -O2)
# Fused multiply-adds would give a generated matrix other bits on other machines.
target_compile_options(pyknos_gallery PRIVATE $<$<CXX_COMPILER_ID:GNU,Clang>:-ffp-contract=off>)

add_library(pyknos_io $<TARGET_OBJECTS:pyknos_files> $<TARGET_OBJECTS:pyknos_gallery>)
target_link_libraries(pyknos_io PUBLIC Pyknos::pyknos PRIVATE ZLIB::ZLIB LibArchive::LibArchive)
pyknos_public_library(pyknos_io io)
