find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir
  OUTPUT_VARIABLE nanobind_ROOT OUTPUT_STRIP_TRAILING_WHITESPACE)
find_package(nanobind CONFIG REQUIRED)

nanobind_add_module(_native NB_SUPPRESS_WARNINGS native/module.cpp)
stcsp_configure_target(_native)
stcsp_add_folders(_native ${CMAKE_CURRENT_SOURCE_DIR}/native)
target_link_libraries(_native PRIVATE stcsp_objects)
# Another module may hold another CaDiCaL, or another release of this library.
stcsp_export_only(_native ${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
install(TARGETS _native LIBRARY DESTINATION stcsp)
