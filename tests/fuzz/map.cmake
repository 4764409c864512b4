target_sources(fuzz_map PRIVATE ${PROJECT_SOURCE_DIR}/tools/gen/map_file.cpp)
target_include_directories(fuzz_map PRIVATE ${PROJECT_SOURCE_DIR}/tools)
