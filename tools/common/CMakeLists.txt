find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)

add_library(stcsp_tools_common STATIC)
stcsp_configure_target(stcsp_tools_common)
stcsp_add_folders(stcsp_tools_common RECURSE ${CMAKE_CURRENT_SOURCE_DIR})
target_include_directories(stcsp_tools_common PUBLIC ${PROJECT_SOURCE_DIR}/tools)
target_compile_definitions(stcsp_tools_common PRIVATE STCSP_VERSION="${PROJECT_VERSION}")
target_link_libraries(stcsp_tools_common PUBLIC stcsp::stcsp PRIVATE CLI11::CLI11 nlohmann_json::nlohmann_json TBB::tbb)
# A tool keeps only the parts that it calls.
target_compile_options(stcsp_tools_common PRIVATE -ffunction-sections)
target_link_options(stcsp_tools_common INTERFACE LINKER:--gc-sections)
