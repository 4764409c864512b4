stcsp_add_tests(verify)
# The random models and the naive evaluator of the property tests.
set(shared draft.cpp evaluator.cpp text.cpp)
list(TRANSFORM shared PREPEND ${PROJECT_SOURCE_DIR}/tests/property/)
target_sources(test_verify PRIVATE ${shared})
set_source_files_properties(${shared} PROPERTIES UNITY_GROUP property)
if(STCSP_BUILD_TOOLS)
  add_dependencies(test_verify stcsp-query stcsp-solve)
endif()
