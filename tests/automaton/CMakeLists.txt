if(STCSP_BUILD_TOOLS)
  stcsp_add_tests(automaton)
  add_dependencies(test_automaton stcsp-query stcsp-solve)
endif()
