stcsp_add_tests(engines)
if(STCSP_BUILD_TOOLS)
  add_dependencies(test_engines stcsp-query stcsp-solve)
endif()
