if(STCSP_BUILD_TOOLS)
  stcsp_add_tests(games)
  add_dependencies(test_games stcsp-query stcsp-solve)
endif()
