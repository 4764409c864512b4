if(STCSP_BUILD_TESTS)
  # The system's Python comes first, since Debian's Matplotlib is installed for it.
  find_program(STCSP_BENCH_PYTHON python3 HINTS /usr/bin REQUIRED)
  add_test(NAME Compare.TimesRunsAndKeepsThePage
    COMMAND ${STCSP_BENCH_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/test_compare.py)
  add_test(NAME Compare.EverySectionRunsOnSmallModels
    COMMAND ${STCSP_BENCH_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR} --build ${PROJECT_BINARY_DIR} --small)
endif()
