stcsp_add_tests(logs)
if(STCSP_BUILD_TOOLS)
  add_dependencies(test_logs stcsp-query)
endif()
