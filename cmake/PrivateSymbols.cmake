# A host may link its own copy of a private dependency, in any version. So ours gets other names.

# Copies an object or an archive, with the C++ namespace `old` renamed to `new` in every symbol. Further arguments go
# to objcopy.
function(stcsp_rename_namespace from to old new)
  string(LENGTH ${old} old_length)
  string(LENGTH ${new} new_length)
  execute_process(COMMAND ${CMAKE_NM} --portability ${from} OUTPUT_VARIABLE table ERROR_QUIET COMMAND_ERROR_IS_FATAL ANY)
  string(REGEX MATCHALL "[^\n ]*${old_length}${old}[^\n ]* " symbols "${table}")
  list(REMOVE_DUPLICATES symbols)
  set(pairs "")
  foreach(symbol IN LISTS symbols)
    string(REPLACE ${old_length}${old} ${new_length}${new} renamed "${symbol}")
    string(APPEND pairs "${symbol}${renamed}\n")
  endforeach()
  # objcopy fails on an empty list.
  file(WRITE ${to}.names "${pairs}stcsp_no_symbol stcsp_no_symbol_renamed\n")
  execute_process(COMMAND ${CMAKE_OBJCOPY} --redefine-syms=${to}.names ${ARGN} ${from} ${to} COMMAND_ERROR_IS_FATAL ANY)
  file(REMOVE ${to}.names)
endfunction()

# Makes one object of CaDiCaL's archive. Its namespace becomes `stcsp_sat`, and what lies outside that becomes local.
function(stcsp_private_cadical object)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${CaDiCaL_LIBRARY})
  execute_process(COMMAND ${CMAKE_LINKER} -r --whole-archive ${CaDiCaL_LIBRARY} -o ${object}.whole
    COMMAND_ERROR_IS_FATAL ANY)
  execute_process(COMMAND ${CMAKE_NM} --portability ${object}.whole OUTPUT_VARIABLE table COMMAND_ERROR_IS_FATAL ANY)
  string(REGEX MATCHALL "[^\n ]+ [BDRT] " outside "${table}")
  list(FILTER outside EXCLUDE REGEX 7CaDiCaL)
  list(TRANSFORM outside REPLACE "^([^ ]+).*" "--localize-symbol=\\1")
  # CaDiCaL takes options from the environment, and a guest must not: see symbolic/sat/no_environment.cpp.
  stcsp_rename_namespace(${object}.whole ${object}.new CaDiCaL stcsp_sat ${outside}
    --redefine-sym=getenv=stcsp_sat_getenv)
  file(COPY_FILE ${object}.new ${object} ONLY_IF_DIFFERENT)
  file(REMOVE ${object}.whole ${object}.new)
endfunction()

# The linker would merge the templates of Boost in a static library with those of the host's version.
function(stcsp_private_boost target)
  # objcopy cannot rename within the objects of link-time optimisation.
  if(CMAKE_INTERPROCEDURAL_OPTIMIZATION OR CMAKE_CXX_FLAGS MATCHES -flto)
    return()
  endif()
  add_custom_command(TARGET ${target} POST_BUILD VERBATIM
    COMMAND ${CMAKE_COMMAND} -DCMAKE_NM=${CMAKE_NM} -DCMAKE_OBJCOPY=${CMAKE_OBJCOPY} -DARCHIVE=$<TARGET_FILE:${target}>
      -P ${CMAKE_CURRENT_FUNCTION_LIST_FILE})
endfunction()

if(CMAKE_SCRIPT_MODE_FILE)
  stcsp_rename_namespace(${ARCHIVE} ${ARCHIVE} boost stcsp_bst)
endif()
