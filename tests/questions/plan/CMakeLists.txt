stcsp_add_tests(plan)
if(STCSP_BUILD_TOOLS)
  add_dependencies(test_plan stcsp-query stcsp-solve)
endif()
