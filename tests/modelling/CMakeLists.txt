stcsp_add_tests(modelling)
