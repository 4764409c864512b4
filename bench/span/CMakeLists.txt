# The library's own objects, with this folder's parallel.cpp in place of the one in src/support.
file(GLOB_RECURSE support CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/libstcsp/src/support/*.cpp)
list(FILTER support EXCLUDE REGEX "/parallel\\.cpp$")
add_executable(bench-span ${support}
  "$<FILTER:$<TARGET_OBJECTS:stcsp_objects>,EXCLUDE,/unity_support_cxx[^/]*$|/src/support/>")
stcsp_configure_target(bench-span)
stcsp_add_folders(bench-span ${CMAKE_CURRENT_SOURCE_DIR})
set_source_files_properties(${support} PROPERTIES UNITY_GROUP support)
target_include_directories(bench-span PRIVATE $<TARGET_PROPERTY:stcsp_objects,INTERFACE_INCLUDE_DIRECTORIES>)
target_compile_definitions(bench-span PRIVATE $<TARGET_PROPERTY:stcsp_objects,INTERFACE_COMPILE_DEFINITIONS>)
target_link_libraries(bench-span PRIVATE $<TARGET_PROPERTY:stcsp_objects,INTERFACE_LINK_LIBRARIES>)
