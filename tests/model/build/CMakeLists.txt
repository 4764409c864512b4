stcsp_add_tests(build)
