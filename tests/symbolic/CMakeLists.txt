stcsp_add_tests(symbolic)
add_subdirectory(faults)
