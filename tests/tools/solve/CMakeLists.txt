stcsp_add_tests(solve)
add_dependencies(test_solve stcsp-solve stcsp-query stcsp-gen)
