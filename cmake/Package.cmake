# Installs the headers and the files that find_package(Pyknos) reads. Each library installs itself.
include(CMakePackageConfigHelpers)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/Pyknos)
configure_package_config_file(cmake/PyknosConfig.cmake.in PyknosConfig.cmake INSTALL_DESTINATION ${package_dir})
# A program that was written for one release keeps working with every later one.
write_basic_package_version_file(PyknosConfigVersion.cmake COMPATIBILITY AnyNewerVersion)

install(FILES ${PROJECT_BINARY_DIR}/PyknosConfig.cmake ${PROJECT_BINARY_DIR}/PyknosConfigVersion.cmake
        DESTINATION ${package_dir})
install(DIRECTORY include/pyknos TYPE INCLUDE)

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR TGZ)
  set(CPACK_PACKAGE_DIRECTORY ${PROJECT_BINARY_DIR})
  include(CPack)
endif()
