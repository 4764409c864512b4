# Makes the program `stcsp-NAME` from the current folder; further arguments are libraries to link.
function(stcsp_add_tool name)
  add_executable(stcsp-${name})
  stcsp_configure_target(stcsp-${name})
  stcsp_add_folders(stcsp-${name} ${CMAKE_CURRENT_SOURCE_DIR})
  target_link_libraries(stcsp-${name} PRIVATE stcsp_tools_common ${ARGN})
endfunction()

stcsp_add_subdirectories()
