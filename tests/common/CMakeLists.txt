if(STCSP_BUILD_TOOLS)
  stcsp_add_tests(common stcsp_tools_common)
endif()
