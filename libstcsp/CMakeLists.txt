find_package(TBB REQUIRED GLOBAL)
find_package(Boost 1.74 REQUIRED GLOBAL)
find_package(Threads REQUIRED GLOBAL)
find_package(ZLIB REQUIRED GLOBAL)
find_package(Zstd REQUIRED GLOBAL)
find_package(CaDiCaL REQUIRED GLOBAL)
find_path(STCSP_XXHASH_INCLUDE_DIR xxhash.h REQUIRED)

set(dependencies TBB::tbb Threads::Threads ZLIB::ZLIB Zstd::Zstd ${CMAKE_DL_LIBS})
set(cadical_object ${CMAKE_CURRENT_BINARY_DIR}/stcsp_sat.o)
stcsp_private_cadical(${cadical_object})
set_source_files_properties(src/symbolic/sat/clause_solver.cpp src/symbolic/sat/sat_solver.cpp
  PROPERTIES COMPILE_DEFINITIONS CaDiCaL=stcsp_sat)

# The objects, with their private headers in view: for the library itself, its tests and its benchmarks.
add_library(stcsp_objects OBJECT)
stcsp_configure_target(stcsp_objects)
# Each module is one unity unit, and so is each question and each reduction.
file(GLOB modules CONFIGURE_DEPENDS LIST_DIRECTORIES true src/* src/questions/* src/reduce/*)
list(FILTER modules EXCLUDE REGEX "/(questions|reduce)$|[.][ch]pp$")
stcsp_add_folders(stcsp_objects RECURSE ${modules} ${PROJECT_SOURCE_DIR}/stores)
stcsp_add_folders(stcsp_objects ${CMAKE_CURRENT_SOURCE_DIR}/src/questions ${CMAKE_CURRENT_SOURCE_DIR}/src/reduce)
# oneTBB's inline code passes tasks through its compiled part, where ThreadSanitizer cannot follow them.
set_source_files_properties(src/support/parallel.cpp PROPERTIES COMPILE_OPTIONS -fno-sanitize=thread)
set_target_properties(stcsp_objects PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_include_directories(stcsp_objects PUBLIC include src ${PROJECT_SOURCE_DIR}/stores)
target_include_directories(stcsp_objects SYSTEM PUBLIC ${STCSP_XXHASH_INCLUDE_DIR} PRIVATE ${CaDiCaL_INCLUDE_DIR})
target_compile_definitions(stcsp_objects PUBLIC XXH_INLINE_ALL PRIVATE STCSP_VERSION="${PROJECT_VERSION}")
target_link_libraries(stcsp_objects PUBLIC Boost::headers ${cadical_object} ${dependencies})

if(STCSP_FUZZ)
  target_compile_options(stcsp_objects PRIVATE -fsanitize=fuzzer-no-link)
endif()

# All that a store plug-in needs.
add_library(stcsp_headers INTERFACE)
add_library(stcsp::headers ALIAS stcsp_headers)
set_target_properties(stcsp_headers PROPERTIES EXPORT_NAME headers)
target_compile_features(stcsp_headers INTERFACE cxx_std_20)
target_include_directories(stcsp_headers INTERFACE $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)

# Static or shared, as BUILD_SHARED_LIBS says. Options and results are plain structs, so any release may change
# their layout, and the soname with it.
add_library(stcsp $<TARGET_OBJECTS:stcsp_objects> ${cadical_object})
add_library(stcsp::stcsp ALIAS stcsp)
stcsp_configure_target(stcsp)
set_target_properties(stcsp PROPERTIES
  VERSION ${PROJECT_VERSION}
  SOVERSION ${PROJECT_VERSION})
target_link_libraries(stcsp PUBLIC stcsp_headers PRIVATE ${dependencies})
if(BUILD_SHARED_LIBS)
  stcsp_export_only(stcsp ${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
else()
  stcsp_private_boost(stcsp)
  # A project in C alone links with the C driver.
  target_link_libraries(stcsp INTERFACE "$<$<LINK_LANGUAGE:C>:stdc++;m>")
endif()
