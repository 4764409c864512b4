# The C interface of MPI is all that is used.
find_package(MPI 3.0 COMPONENTS C GLOBAL QUIET)
if(NOT MPI_C_FOUND)
  message(STATUS "No MPI was found, so stcsp-solve-mpi is left out")
  return()
endif()

# The driver's objects, with their private headers in view: for its library and its tests.
add_library(stcsp_mpi_objects OBJECT)
stcsp_configure_target(stcsp_mpi_objects)
stcsp_add_folders(stcsp_mpi_objects ${CMAKE_CURRENT_SOURCE_DIR}/src/cluster)
set_target_properties(stcsp_mpi_objects PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_include_directories(stcsp_mpi_objects PUBLIC include src)
target_compile_definitions(stcsp_mpi_objects PUBLIC OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
target_link_libraries(stcsp_mpi_objects PUBLIC stcsp_objects MPI::MPI_C)

add_library(stcsp_mpi $<TARGET_OBJECTS:stcsp_mpi_objects>)
add_library(stcsp::mpi ALIAS stcsp_mpi)
stcsp_configure_target(stcsp_mpi)
set_target_properties(stcsp_mpi PROPERTIES EXPORT_NAME mpi VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION})
target_include_directories(stcsp_mpi INTERFACE $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
target_compile_definitions(stcsp_mpi INTERFACE OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
target_link_libraries(stcsp_mpi PUBLIC stcsp::stcsp MPI::MPI_C)
# The driver calls the step and the writers, which a shared libstcsp does not export. So a shared driver has a copy of
# its own. Either way it reads the library's private data, which is why its package asks for the very same version.
if(BUILD_SHARED_LIBS)
  target_link_libraries(stcsp_mpi PRIVATE stcsp_objects)
  stcsp_export_only(stcsp_mpi ${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
  set_target_properties(stcsp_mpi PROPERTIES INSTALL_RPATH $ORIGIN)
else()
  stcsp_private_boost(stcsp_mpi)
endif()

if(STCSP_INSTALL)
  set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/stcsp_mpi)
  install(TARGETS stcsp_mpi EXPORT stcsp_mpiTargets COMPONENT mpi INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
  install(DIRECTORY include/stcsp TYPE INCLUDE COMPONENT mpi)
  install(EXPORT stcsp_mpiTargets NAMESPACE stcsp:: DESTINATION ${package_dir} COMPONENT mpi)
  include(CMakePackageConfigHelpers)
  configure_file(stcsp_mpiConfig.cmake.in package/stcsp_mpiConfig.cmake @ONLY)
  write_basic_package_version_file(package/stcsp_mpiConfigVersion.cmake COMPATIBILITY SameMinorVersion)
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/package/stcsp_mpiConfig.cmake
    ${CMAKE_CURRENT_BINARY_DIR}/package/stcsp_mpiConfigVersion.cmake DESTINATION ${package_dir} COMPONENT mpi)
endif()
