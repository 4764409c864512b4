stcsp_add_tests(query)
