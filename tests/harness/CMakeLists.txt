add_library(stcsp_test_harness OBJECT)
stcsp_configure_target(stcsp_test_harness)
stcsp_add_folders(stcsp_test_harness ${CMAKE_CURRENT_SOURCE_DIR})
target_include_directories(stcsp_test_harness PUBLIC ${PROJECT_SOURCE_DIR}/tests)
target_compile_definitions(stcsp_test_harness PUBLIC
  STCSP_SOURCE_DIR="${PROJECT_SOURCE_DIR}"
  STCSP_BIN_DIR="${PROJECT_BINARY_DIR}/bin"
  STCSP_SANITIZED=$<BOOL:$<1:${STCSP_SANITIZE}>>)
target_compile_options(stcsp_test_harness PRIVATE -O0)
target_link_libraries(stcsp_test_harness PRIVATE stcsp_objects GTest::gtest)
