stcsp_add_tests(io)
if(STCSP_BUILD_TOOLS)
  add_dependencies(test_io stcsp-query stcsp-solve)
endif()
