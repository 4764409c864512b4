add_executable(example-replan replan.cpp)
stcsp_configure_target(example-replan)
target_link_libraries(example-replan PRIVATE stcsp::stcsp)
