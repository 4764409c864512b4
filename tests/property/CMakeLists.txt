stcsp_add_tests(property)
# Unlike other tests, these spend their time in their own code: the naive evaluator. ThreadSanitizer runs few of them.
if(NOT STCSP_SANITIZE STREQUAL thread)
  target_compile_options(test_property PRIVATE -O1)
  set_target_properties(test_property PROPERTIES DISABLE_PRECOMPILE_HEADERS ON)
endif()
