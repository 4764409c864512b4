if(NOT TARGET stcsp-solve-mpi OR NOT MPIEXEC_EXECUTABLE)
  return()
endif()
# The tests keep their ranks on this machine with options that only this launcher has.
execute_process(COMMAND ${MPIEXEC_EXECUTABLE} --version OUTPUT_VARIABLE launcher ERROR_QUIET)
if(NOT launcher MATCHES "Open ?(MPI|RTE)")
  message(STATUS "The MPI tests need Open MPI, and are left out")
  return()
endif()

# The stages, on graphs of the test's own. The tests of this folder start it under mpirun.
add_executable(mpi_stages ranks/stages_test.cpp)
stcsp_configure_target(mpi_stages)
set_target_properties(mpi_stages PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
target_compile_options(mpi_stages PRIVATE -O0)
target_link_libraries(mpi_stages PRIVATE stcsp_mpi_objects stcsp_objects stcsp_test_harness GTest::gtest)

stcsp_add_tests(mpi)
add_dependencies(test_mpi mpi_stages stcsp_tools)
target_compile_definitions(test_mpi PRIVATE
  STCSP_BUILD_DIR="${PROJECT_BINARY_DIR}"
  STCSP_INSTALLS=$<BOOL:${STCSP_INSTALL}>
  STCSP_MPIEXEC="${MPIEXEC_EXECUTABLE}"
  STCSP_MPI_STAGES="$<TARGET_FILE:mpi_stages>")
