stcsp_add_tests(profile)
add_dependencies(test_profile stcsp-profile stcsp-solve)

# One source gives a plug-in for each fault.
foreach(fault IN ITEMS NEWER_VERSION OTHER_LAYOUT NO_ENTRY TAKEN_NAME MISBEHAVING SILENTLY_LOSSY WRONG_RULE)
  add_library(plugin_${fault} MODULE plugins/faulty.cpp)
  target_compile_definitions(plugin_${fault} PRIVATE ${fault})
  target_compile_options(plugin_${fault} PRIVATE -O0)
  target_link_libraries(plugin_${fault} PRIVATE stcsp::headers)
  set_target_properties(plugin_${fault} PROPERTIES PREFIX "" OUTPUT_NAME ${fault})
  add_dependencies(test_profile plugin_${fault})
endforeach()
target_compile_definitions(plugin_OTHER_LAYOUT PRIVATE _GLIBCXX_DEBUG)
target_compile_definitions(test_profile PRIVATE STCSP_PLUGIN_DIR="${CMAKE_CURRENT_BINARY_DIR}")
