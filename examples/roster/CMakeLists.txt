find_package(Gecode)
if(NOT Gecode_FOUND)
  return()
endif()

add_executable(example-roster roster.cpp)
stcsp_configure_target(example-roster)
# Gecode's headers are slow to optimise, and its libraries do the work.
target_compile_options(example-roster PRIVATE -O0)
target_link_libraries(example-roster PRIVATE stcsp::stcsp Gecode::Gecode)
