stcsp_add_tests(support)
