stcsp_add_tests(stores)
