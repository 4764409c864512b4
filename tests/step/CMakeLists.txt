stcsp_add_tests(step)
