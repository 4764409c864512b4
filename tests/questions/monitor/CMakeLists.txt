stcsp_add_tests(monitor)
if(STCSP_BUILD_TOOLS)
  add_dependencies(test_monitor stcsp-query)
endif()
