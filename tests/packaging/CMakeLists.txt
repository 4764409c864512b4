# The label `install` marks the tests that use this build; the other one builds the library afresh.
function(stcsp_add_consumer_test name way labels)
  add_test(NAME Packaging.${name}
    COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/consume.sh ${way} ${PROJECT_SOURCE_DIR} ${PROJECT_BINARY_DIR})
  set_tests_properties(Packaging.${name} PROPERTIES
    LABELS "${labels}"
    ENVIRONMENT "CC=${CMAKE_C_COMPILER};CXX=${CMAKE_CXX_COMPILER}")
endfunction()

if(STCSP_SANITIZE OR NOT STCSP_INSTALL OR NOT STCSP_BUILD_TOOLS)
  return()
endif()

stcsp_add_consumer_test(AMovedInstallServesCMake moved "packaging;install")
stcsp_add_consumer_test(AMovedInstallServesPkgConfig pkg_config "packaging;install")
stcsp_add_consumer_test(ReleasedProgramsStillBuildAndRun released "packaging;install")
stcsp_add_consumer_test(TheDebRunsWithoutTheCheckout deb "packaging;install")
stcsp_add_consumer_test(OnlyThePublicApiShows surface "packaging;install")
stcsp_add_consumer_test(AHostMayHaveItsOwnCaDiCaL own_cadical "packaging;install")
stcsp_add_consumer_test(FetchContentAddsOnlyTheLibrary fetch_content packaging)
# The longest test of all starts first.
set_tests_properties(Packaging.FetchContentAddsOnlyTheLibrary PROPERTIES COST 1000)
