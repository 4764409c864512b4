stcsp_add_tests(query)
add_dependencies(test_query stcsp-query stcsp-solve)
