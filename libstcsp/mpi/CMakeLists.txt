# The C interface of MPI is all that is used.
find_package(MPI 3.0 COMPONENTS C GLOBAL QUIET)
if(NOT MPI_C_FOUND)
  message(STATUS "No MPI was found, so stcsp-solve-mpi is left out")
  return()
endif()

add_library(stcsp_mpi STATIC)
add_library(stcsp::mpi ALIAS stcsp_mpi)
stcsp_configure_target(stcsp_mpi)
stcsp_add_folders(stcsp_mpi ${CMAKE_CURRENT_SOURCE_DIR}/src/cluster)
set_target_properties(stcsp_mpi PROPERTIES POSITION_INDEPENDENT_CODE ON EXPORT_NAME mpi)
target_include_directories(stcsp_mpi
  PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
  PRIVATE src ${PROJECT_SOURCE_DIR}/libstcsp/src)
target_include_directories(stcsp_mpi SYSTEM PRIVATE ${STCSP_XXHASH_INCLUDE_DIR})
target_compile_definitions(stcsp_mpi PUBLIC OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX PRIVATE XXH_INLINE_ALL)
target_link_libraries(stcsp_mpi PUBLIC stcsp::stcsp MPI::MPI_C PRIVATE $<BUILD_INTERFACE:Boost::headers>)

# The driver calls the step and the writers, so a shared libstcsp that is built beside it exports them. They are no part
# of its interface, which is why the driver's package asks for the very same version.
if(BUILD_SHARED_LIBS)
  set_target_properties(stcsp_objects PROPERTIES CXX_VISIBILITY_PRESET default)
  target_compile_options(stcsp_objects PRIVATE -fno-semantic-interposition)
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
