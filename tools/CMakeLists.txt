# The library does the tools' work, so optimising them further would only lengthen the build.
if(STCSP_SANITIZE)
  add_compile_options(-O0)
else()
  add_compile_options($<$<CONFIG:Release>:-O1>)
endif()

add_custom_target(stcsp_tools)

# Installs a tool, with the man page and the completion script that it prints.
function(stcsp_install_tool tool component)
  file(RELATIVE_PATH to_libraries ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
  if(BUILD_SHARED_LIBS)
    set_property(TARGET ${tool} APPEND PROPERTY INSTALL_RPATH $ORIGIN/${to_libraries})
  endif()
  install(TARGETS ${tool} COMPONENT ${component})
  if(CMAKE_CROSSCOMPILING OR STCSP_SANITIZE)
    return()
  endif()
  # They are made with the tool, so that whatever has been built can be installed.
  add_custom_command(TARGET ${tool} POST_BUILD
    COMMAND ${tool} --man-page > ${tool}.1
    COMMAND gzip --best --no-name --force ${tool}.1
    COMMAND ${tool} --bash-completion > ${tool}.bash
    BYPRODUCTS ${tool}.1.gz ${tool}.bash)
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/${tool}.1.gz DESTINATION ${CMAKE_INSTALL_MANDIR}/man1
    COMPONENT ${component})
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/${tool}.bash RENAME ${tool}
    DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions COMPONENT ${component})
endfunction()

# Makes the program `stcsp-NAME` from the current folder; further arguments are libraries to link.
function(stcsp_add_tool name)
  add_executable(stcsp-${name})
  stcsp_configure_target(stcsp-${name})
  stcsp_add_folders(stcsp-${name} ${CMAKE_CURRENT_SOURCE_DIR})
  target_link_libraries(stcsp-${name} PRIVATE stcsp_tools_common ${ARGN})
  add_dependencies(stcsp_tools stcsp-${name})
  if(STCSP_INSTALL AND name MATCHES "mpi$")
    # Not in the .deb, which would then need MPI; a cluster builds it against its own.
    stcsp_install_tool(stcsp-${name} mpi)
  elseif(STCSP_INSTALL)
    stcsp_install_tool(stcsp-${name} stcsp)
  endif()
endfunction()

stcsp_add_subdirectories()
