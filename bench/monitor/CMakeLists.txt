add_executable(bench-monitor monitor.cpp)
stcsp_configure_target(bench-monitor)
target_link_libraries(bench-monitor PRIVATE stcsp::stcsp)
target_compile_definitions(bench-monitor PRIVATE STCSP_SANITIZED=$<BOOL:${STCSP_SANITIZE}>)
