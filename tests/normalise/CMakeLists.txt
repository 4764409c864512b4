stcsp_add_tests(normalise)
