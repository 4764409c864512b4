stcsp_add_tests(parse)
if(TARGET stcsp-solve)
  add_dependencies(test_parse stcsp-solve)
endif()
