find_package(GTest REQUIRED)
include(GoogleTest)

add_library(stcsp_test_harness OBJECT)
stcsp_configure_target(stcsp_test_harness)
stcsp_add_folders(stcsp_test_harness ${CMAKE_CURRENT_SOURCE_DIR}/harness)
target_include_directories(stcsp_test_harness PUBLIC ${PROJECT_SOURCE_DIR}/tests)
target_compile_definitions(stcsp_test_harness PUBLIC
  STCSP_SOURCE_DIR="${PROJECT_SOURCE_DIR}"
  STCSP_BIN_DIR="${PROJECT_BINARY_DIR}/bin"
  STCSP_SANITIZED=$<BOOL:$<1:${STCSP_SANITIZE}>>)
target_compile_options(stcsp_test_harness PRIVATE -O0)
target_link_libraries(stcsp_test_harness PRIVATE stcsp_objects GTest::gtest)
# Reading these is half the time that a test program takes to compile.
target_precompile_headers(stcsp_test_harness PRIVATE
  <gmock/gmock.h> <gtest/gtest.h> <algorithm> <filesystem> <fstream> <functional> <random> <ranges> <span> <thread>)

# Makes the test program `test_NAME` from the current folder; further arguments are libraries to link.
function(stcsp_add_tests name)
  add_executable(test_${name})
  stcsp_configure_target(test_${name})
  stcsp_add_folders(test_${name} ${CMAKE_CURRENT_SOURCE_DIR})
  set_target_properties(test_${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
  # Optimising a test body takes longer than running it.
  target_compile_options(test_${name} PRIVATE -O0)
  target_precompile_headers(test_${name} REUSE_FROM stcsp_test_harness)
  target_link_libraries(test_${name} PRIVATE stcsp_objects stcsp_test_harness GTest::gtest_main GTest::gmock ${ARGN})
  gtest_discover_tests(test_${name} DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 PROPERTIES LABELS ${name})
endfunction()

stcsp_add_subdirectories()
