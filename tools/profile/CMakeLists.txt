find_package(nlohmann_json REQUIRED)

stcsp_add_tool(profile nlohmann_json::nlohmann_json)
