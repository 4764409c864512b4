stcsp_add_tests(api)
target_compile_definitions(test_api PRIVATE STCSP_SANITIZERS="${STCSP_SANITIZE}")
