stcsp_add_tests(symbolic)
