stcsp_add_tests(explore)

# Two private types of one name would link, and corrupt each other at run time. In one file they do not compile.
file(GLOB_RECURSE headers CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/libstcsp/src/*.hpp)
list(TRANSFORM headers REPLACE "(.+)" "#include \"\\1\"")
list(JOIN headers "\n" includes)
file(CONFIGURE OUTPUT all_headers.cpp CONTENT "${includes}\n")
target_sources(test_explore PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/all_headers.cpp)
set_source_files_properties(${CMAKE_CURRENT_BINARY_DIR}/all_headers.cpp PROPERTIES COMPILE_OPTIONS -Wfatal-errors)
