# Each NAME_fuzzer.cpp here becomes the program fuzz_NAME, and a short run from seeds/NAME/ with a fixed random seed.
# A file NAME.dict lists tokens for it to try. docs/limits.md tells how to run one for longer.
if(NOT STCSP_FUZZ)
  return()
endif()

set(STCSP_FUZZ_RUNS 10000 CACHE STRING "How many inputs each fuzz test tries")
file(GLOB fuzzers CONFIGURE_DEPENDS *_fuzzer.cpp)
foreach(source IN LISTS fuzzers)
  get_filename_component(name ${source} NAME)
  string(REPLACE _fuzzer.cpp "" name ${name})
  add_executable(fuzz_${name} ${source})
  stcsp_configure_target(fuzz_${name})
  set_target_properties(fuzz_${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
  target_compile_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
  target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
  target_link_libraries(fuzz_${name} PRIVATE stcsp_objects)

  # libFuzzer writes into a folder that it is given, so the seeds go in as a list of files.
  file(GLOB seeds CONFIGURE_DEPENDS seeds/${name}/*)
  list(JOIN seeds "," seeds)
  set(runs ${STCSP_FUZZ_RUNS})
  if(name STREQUAL checkpoint)
    # Each of its inputs runs a whole search.
    math(EXPR runs "${runs} / 10")
  endif()
  set(options -seed=1 -runs=${runs} -max_len=4096 -timeout=60 -seed_inputs=${seeds})
  if(EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/${name}.dict)
    list(APPEND options -dict=${CMAKE_CURRENT_SOURCE_DIR}/${name}.dict)
  endif()
  add_test(NAME fuzz_${name} COMMAND fuzz_${name} ${options})
  set_tests_properties(fuzz_${name} PROPERTIES LABELS fuzz)
endforeach()

# A target that needs more than the library gets it in NAME.cmake.
file(GLOB extras CONFIGURE_DEPENDS *.cmake)
foreach(extra IN LISTS extras)
  include(${extra})
endforeach()
