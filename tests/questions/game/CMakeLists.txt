if(STCSP_BUILD_TOOLS)
  stcsp_add_tests(game)
  add_dependencies(test_game stcsp-query stcsp-solve)
endif()
