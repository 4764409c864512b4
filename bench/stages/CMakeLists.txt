find_package(benchmark REQUIRED)

set(families planning.cpp puzzles.cpp random_grid.cpp systems.cpp text.cpp)
list(TRANSFORM families PREPEND ${PROJECT_SOURCE_DIR}/tools/gen/)
set_source_files_properties(${families} PROPERTIES UNITY_GROUP gen)

add_executable(bench-stages stages_bench.cpp ${families})
stcsp_configure_target(bench-stages)
target_include_directories(bench-stages PRIVATE ${PROJECT_SOURCE_DIR}/tools)
target_link_libraries(bench-stages PRIVATE stcsp_objects benchmark::benchmark)
