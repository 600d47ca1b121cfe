# pyknos_public_library(<target> <component>)
#
# Makes a library one that users link, as Pyknos::<component>, both inside a build tree and once installed.
function(pyknos_public_library target component)
  add_library(Pyknos::${component} ALIAS ${target})
  set_target_properties(
    ${target}
    PROPERTIES EXPORT_NAME ${component}
               POSITION_INDEPENDENT_CODE ON
               VERSION ${PROJECT_VERSION}
               SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR}
               INSTALL_RPATH $ORIGIN
               INSTALL_RPATH_USE_LINK_PATH ON)
  target_compile_features(${target} PUBLIC cxx_std_17)
  target_include_directories(${target} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                                              $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
  pyknos_warnings(${target})

  if(PYKNOS_INSTALL)
    install(TARGETS ${target} EXPORT ${component}-targets)
    install(EXPORT ${component}-targets NAMESPACE Pyknos:: DESTINATION ${CMAKE_INSTALL_LIBDIR}/cmake/Pyknos)
  endif()
endfunction()

# pyknos_baseline_flags(<variable>)
#
# The flags for what Pyknos is compared with, which is compiled as well as a user could: at -O3, and for this very CPU.
function(pyknos_baseline_flags variable)
  include(CheckCXXCompilerFlag)
  check_cxx_compiler_flag(-march=native PYKNOS_HAS_MARCH_NATIVE)
  set(flags $<$<CONFIG:Release,RelWithDebInfo>:-O3>)
  if(PYKNOS_NATIVE_BASELINE AND PYKNOS_HAS_MARCH_NATIVE)
    list(APPEND flags -march=native)
  endif()
  set(${variable} ${flags} PARENT_SCOPE)
endfunction()

# pyknos_baseline_sources(<source>...)
function(pyknos_baseline_sources)
  pyknos_baseline_flags(flags)
  set_property(SOURCE ${ARGN} APPEND PROPERTY COMPILE_OPTIONS ${flags})
endfunction()

# pyknos_objects(<target> <source>...)
function(pyknos_objects target)
  add_library(${target} OBJECT ${ARGN})
  set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE ON)
  target_compile_features(${target} PRIVATE cxx_std_17)
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR}/include ${PROJECT_SOURCE_DIR}/src)
  pyknos_warnings(${target})
endfunction()

# pyknos_host_objects(<target> <source>...)
#
# Objects of sources that do not include Kokkos. They get none of its flags, so a compiler cache can share them among
# builds with different back ends. They are also kept away from a GPU's compiler, which is slower and knows fewer
# intrinsics.
function(pyknos_host_objects target)
  pyknos_objects(${target} ${ARGN})
  pyknos_host_only(${target})
endfunction()

# pyknos_optimise(<target> <level>)
#
# Lowers the optimisation of a release build, for code that would spend most of its compile time in the optimiser with
# no gain that a user could notice.
function(pyknos_optimise target level)
  target_compile_options(${target} PRIVATE $<$<AND:$<CONFIG:Release>,$<CXX_COMPILER_ID:GNU,Clang>>:${level}>)
endfunction()

# pyknos_string_header(<target> [<macro> <text>]...)
#
# Defines string macros in the target's "build_strings.hpp". On a command line they would not survive nvcc_wrapper.
function(pyknos_string_header target)
  set(content "#pragma once\n")
  while(ARGN)
    list(POP_FRONT ARGN macro text)
    string(APPEND content "#define ${macro} \"${text}\"\n")
  endwhile()
  set(folder ${CMAKE_CURRENT_BINARY_DIR}/${target}_strings/$<CONFIG>)
  file(GENERATE OUTPUT ${folder}/build_strings.hpp CONTENT "${content}")
  target_include_directories(${target} PRIVATE ${folder})
endfunction()
