find_package(benchmark REQUIRED)

add_executable(bench-stores stores_bench.cpp)
stcsp_configure_target(bench-stores)
target_link_libraries(bench-stores PRIVATE stcsp::stcsp benchmark::benchmark)
