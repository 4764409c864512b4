add_executable(bench-pricing pricing.cpp)
stcsp_configure_target(bench-pricing)
target_link_libraries(bench-pricing PRIVATE stcsp::stcsp)
