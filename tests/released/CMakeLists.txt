if(STCSP_BUILD_TOOLS)
  stcsp_add_tests(released)
  add_dependencies(test_released stcsp-solve stcsp-query stcsp-profile)
endif()
