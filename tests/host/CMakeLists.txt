stcsp_add_tests(host)
