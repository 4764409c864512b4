find_package(Gecode)
if(NOT Gecode_FOUND)
  return()
endif()

add_executable(example-ramps ramps.cpp)
stcsp_configure_target(example-ramps)
# Gecode's headers are slow to optimise, and its libraries do the work.
target_compile_options(example-ramps PRIVATE -O0)
target_link_libraries(example-ramps PRIVATE stcsp::stcsp Gecode::Gecode)
