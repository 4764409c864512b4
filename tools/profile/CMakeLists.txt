find_package(nlohmann_json REQUIRED)

stcsp_add_tool(profile nlohmann_json::nlohmann_json)
# Its loops are timed with the stores.
set_source_files_properties(measure.cpp PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O3>)
