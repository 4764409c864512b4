stcsp_add_tests(host)
target_compile_definitions(test_host PRIVATE STCSP_SANITIZERS="${STCSP_SANITIZE}")
