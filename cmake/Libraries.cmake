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

# pyknos_baseline_sources(<source>...)
#
# Compiles what Pyknos is compared with as well as a user could: at -O3, and for this very CPU.
function(pyknos_baseline_sources)
  include(CheckCXXCompilerFlag)
  check_cxx_compiler_flag(-march=native PYKNOS_HAS_MARCH_NATIVE)
  set_property(SOURCE ${ARGN} APPEND PROPERTY COMPILE_OPTIONS $<$<CONFIG:Release,RelWithDebInfo>:-O3>)
  if(PYKNOS_NATIVE_BASELINE AND PYKNOS_HAS_MARCH_NATIVE)
    set_property(SOURCE ${ARGN} APPEND PROPERTY COMPILE_OPTIONS -march=native)
  endif()
endfunction()

# pyknos_host_objects(<target> <source>...)
#
# Objects of sources that do not include Kokkos. They get none of its flags, so a compiler cache can share them among
# builds with different back ends.
function(pyknos_host_objects target)
  add_library(${target} OBJECT ${ARGN})
  set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE ON UNITY_BUILD OFF)
  target_compile_features(${target} PRIVATE cxx_std_17)
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR}/include)
  pyknos_warnings(${target})
  pyknos_host_only(${ARGN})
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
