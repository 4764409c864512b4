find_package(Gecode QUIET)
if(NOT Gecode_FOUND)
  message(STATUS "Gecode was not found, so bench-gecode is left out")
  return()
endif()

add_executable(bench-gecode gecode.cpp ${PROJECT_SOURCE_DIR}/tools/gen/random_grid.cpp)
stcsp_configure_target(bench-gecode)
target_include_directories(bench-gecode PRIVATE ${PROJECT_SOURCE_DIR}/tools)
target_link_libraries(bench-gecode PRIVATE Gecode::Gecode)

if(STCSP_BUILD_TESTS)
  add_test(NAME Gecode.GrowingHorizonFindsTheElevenCrossings COMMAND bench-gecode growing 30 river 3 2)
  set_tests_properties(Gecode.GrowingHorizonFindsTheElevenCrossings PROPERTIES
    PASS_REGULAR_EXPRESSION "^a plan with horizon 11\n")
endif()
