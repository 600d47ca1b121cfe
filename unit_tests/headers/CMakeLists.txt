# Building pyknos_headers shows that each header compiles alone, and may be included twice.
file(GLOB_RECURSE headers CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}/include ${PROJECT_SOURCE_DIR}/include/*.hpp)

# These need Trilinos, or the flags of an instruction set.
list(FILTER headers EXCLUDE REGEX "^pyknos/trilinos/|lanes/(neon|register|vector|x86)")

add_library(pyknos_headers OBJECT)
target_link_libraries(pyknos_headers PRIVATE Pyknos::pyknos)
target_compile_options(pyknos_headers PRIVATE -O0)
set_target_properties(pyknos_headers PROPERTIES OPTIMIZE_DEPENDENCIES ON) # The library need not be built.
pyknos_warnings(pyknos_headers)

foreach(header IN LISTS headers)
  set(source ${CMAKE_CURRENT_BINARY_DIR}/${header}.cpp)
  file(CONFIGURE OUTPUT ${source} CONTENT "#include <${header}>\n#include <${header}>\n")
  target_sources(pyknos_headers PRIVATE ${source})
endforeach()
