stcsp_add_tests(bounds)
