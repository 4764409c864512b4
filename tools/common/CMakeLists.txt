find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)

add_library(stcsp_tools_common STATIC)
stcsp_configure_target(stcsp_tools_common)
stcsp_add_folders(stcsp_tools_common ${CMAKE_CURRENT_SOURCE_DIR})
# These run once, and optimising them takes longer than all the rest of this folder.
target_sources(stcsp_tools_common PRIVATE cli11/run.cpp json/statistics_json.cpp)
set_source_files_properties(cli11/run.cpp json/statistics_json.cpp
  PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O1>)
target_include_directories(stcsp_tools_common PUBLIC ${PROJECT_SOURCE_DIR}/tools)
target_compile_definitions(stcsp_tools_common PRIVATE STCSP_VERSION="${PROJECT_VERSION}")
target_link_libraries(stcsp_tools_common PUBLIC stcsp::stcsp PRIVATE CLI11::CLI11 nlohmann_json::nlohmann_json TBB::tbb)
# A tool keeps only the parts that it calls.
target_compile_options(stcsp_tools_common PRIVATE -ffunction-sections)
target_link_options(stcsp_tools_common INTERFACE LINKER:--gc-sections)
