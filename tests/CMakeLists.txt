find_package(GTest REQUIRED)
include(GoogleTest)

# Makes the test program `test_NAME` from the current folder; further arguments are libraries to link.
function(stcsp_add_tests name)
  add_executable(test_${name})
  stcsp_configure_target(test_${name})
  stcsp_add_folders(test_${name} ${CMAKE_CURRENT_SOURCE_DIR})
  set_target_properties(test_${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
  # Optimising a test body takes longer than running it.
  target_compile_options(test_${name} PRIVATE -O0)
  target_link_libraries(test_${name} PRIVATE stcsp_objects stcsp_test_harness GTest::gtest_main GTest::gmock ${ARGN})
  gtest_discover_tests(test_${name} DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 PROPERTIES LABELS ${name})
endfunction()

stcsp_add_subdirectories()
