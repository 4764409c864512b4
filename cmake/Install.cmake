# Installs the library with its CMake and pkg-config files. No installed file holds the prefix, so the tree can move.
include(CMakePackageConfigHelpers)

set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME stcsp)
set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/stcsp)
get_target_property(library_type stcsp TYPE)

install(TARGETS stcsp stcsp_headers EXPORT stcspTargets INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY libstcsp/include/stcsp TYPE INCLUDE)
install(EXPORT stcspTargets NAMESPACE stcsp:: DESTINATION ${package_dir})
configure_package_config_file(cmake/stcspConfig.cmake.in package/stcspConfig.cmake INSTALL_DESTINATION ${package_dir})
write_basic_package_version_file(package/stcspConfigVersion.cmake COMPATIBILITY SameMinorVersion)
install(FILES ${PROJECT_BINARY_DIR}/package/stcspConfig.cmake ${PROJECT_BINARY_DIR}/package/stcspConfigVersion.cmake
  cmake/FindZstd.cmake DESTINATION ${package_dir})

file(RELATIVE_PATH pc_to_includes ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_FULL_INCLUDEDIR})
# A static library needs its dependencies on every link line, not only with `pkg-config --static`.
if(library_type STREQUAL "STATIC_LIBRARY")
  set(pc_dependencies "Requires: tbb libzstd zlib\nLibs: -L\${libdir} -lstcsp -lstdc++ -lm -ldl -pthread")
else()
  set(pc_dependencies "Libs: -L\${libdir} -lstcsp")
endif()
configure_file(cmake/stcsp.pc.in package/stcsp.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/package/stcsp.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

install(FILES LICENSE RENAME copyright DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/stcsp)
install(DIRECTORY docs examples DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/stcsp PATTERN CMakeLists.txt EXCLUDE)

if(PROJECT_IS_TOP_LEVEL)
  set(STCSP_MAINTAINER "The stcsp project <stcsp@example.org>" CACHE STRING "Who answers for the .deb: NAME <ADDRESS>")
  # Debian's policy wants a changelog in every package.
  string(TIMESTAMP now "%a, %d %b %Y %H:%M:%S +0000" UTC)
  file(WRITE ${PROJECT_BINARY_DIR}/package/changelog "stcsp (${PROJECT_VERSION}) unstable; urgency=medium\n\n"
    "  * Built from the sources of this version.\n\n -- ${STCSP_MAINTAINER}  ${now}\n")
  execute_process(COMMAND gzip --best --no-name --force ${PROJECT_BINARY_DIR}/package/changelog)
  install(FILES ${PROJECT_BINARY_DIR}/package/changelog.gz DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/stcsp)

  set(CPACK_GENERATOR DEB)
  set(CPACK_INSTALL_CMAKE_PROJECTS ${PROJECT_BINARY_DIR} stcsp stcsp /)
  set(CPACK_PACKAGE_CONTACT "${STCSP_MAINTAINER}")
  set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "parallel solver for stream constraints")
  set(CPACK_PACKAGE_DESCRIPTION "Turns a model over infinite streams of integers into the automaton of all its
solutions. This package has the command-line tools, and the library with its
headers for C and C++.")
  set(CPACK_STRIP_FILES ON)
  set(CPACK_VERBATIM_VARIABLES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION science)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  set(CPACK_DEBIAN_PACKAGE_RECOMMENDS graphviz)
  if(library_type STREQUAL "STATIC_LIBRARY")
    set(CPACK_DEBIAN_PACKAGE_DEPENDS "libtbb-dev, libzstd-dev, zlib1g-dev")
  else()
    set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
    file(WRITE ${PROJECT_BINARY_DIR}/package/triggers "activate-noawait ldconfig\n")
    set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA ${PROJECT_BINARY_DIR}/package/triggers)
  endif()
  include(CPack)
endif()
