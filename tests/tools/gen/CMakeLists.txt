stcsp_add_tests(gen)
add_dependencies(test_gen stcsp-gen stcsp-solve)
