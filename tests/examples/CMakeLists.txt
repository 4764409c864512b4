if(STCSP_BUILD_TOOLS)
  stcsp_add_tests(examples)
  add_dependencies(test_examples stcsp-solve stcsp-query stcsp-gen)
endif()
