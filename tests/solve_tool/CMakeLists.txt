if(STCSP_BUILD_TOOLS)
  stcsp_add_tests(solve_tool)
  add_dependencies(test_solve_tool stcsp-solve stcsp-query)
endif()
