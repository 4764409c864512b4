stcsp_add_tests(dominance)
