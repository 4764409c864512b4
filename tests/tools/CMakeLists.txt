if(STCSP_BUILD_TOOLS)
  stcsp_add_subdirectories()
endif()
