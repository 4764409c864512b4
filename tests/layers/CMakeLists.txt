add_test(NAME Layers.EachFolderIncludesOnlyEarlierOnes
  COMMAND ${CMAKE_COMMAND} -DSOURCES=${PROJECT_SOURCE_DIR}/libstcsp/src -P ${CMAKE_CURRENT_SOURCE_DIR}/check.cmake)
