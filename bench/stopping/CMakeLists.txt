add_executable(bench-stopping stopping.cpp)
stcsp_configure_target(bench-stopping)
target_link_libraries(bench-stopping PRIVATE stcsp::stcsp)
