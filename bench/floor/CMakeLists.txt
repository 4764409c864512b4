add_executable(bench-floor floor.cpp)
stcsp_configure_target(bench-floor)

if(STCSP_BUILD_TESTS)
  # 2^6 sets of flags, and the full set once more with the goal met.
  add_test(NAME Floor.FlagsVisitsEverySubset COMMAND bench-floor flags 6)
  set_tests_properties(Floor.FlagsVisitsEverySubset PROPERTIES PASS_REGULAR_EXPRESSION "^65 nodes 390 edges 65 live")
  # 3^7 positions before the goal and after it, with three moves each but for the three whole towers.
  add_test(NAME Floor.HanoiVisitsEveryPosition COMMAND bench-floor hanoi 7)
  set_tests_properties(Floor.HanoiVisitsEveryPosition PROPERTIES
    PASS_REGULAR_EXPRESSION "^4374 nodes 13116 edges 4374 live")
endif()
