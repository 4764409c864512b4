stcsp_add_tests(prune)
