# Settings go on each target and never on the directory, so that a host's build is left alone.

function(stcsp_configure_target target)
  target_compile_features(${target} PRIVATE cxx_std_20)
  set_target_properties(${target} PROPERTIES
    CXX_EXTENSIONS OFF
    CXX_VISIBILITY_PRESET hidden
    VISIBILITY_INLINES_HIDDEN ON
    RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin
    UNITY_BUILD ${STCSP_UNITY}
    UNITY_BUILD_MODE GROUP)
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wshadow -Wno-missing-field-initializers)
  if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
    # At -O3 it takes `"text" + std::string` for an overlapping copy, and a moved small vector for a read past its end.
    target_compile_options(${target} PRIVATE -Wno-restrict -Wno-stringop-overread)
  endif()
  # A host that names no build type would get a solver that is ten times slower.
  if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES AND NOT CMAKE_CXX_FLAGS MATCHES "(^| )-O")
    separate_arguments(release_flags NATIVE_COMMAND "${CMAKE_CXX_FLAGS_RELEASE}")
    target_compile_options(${target} PRIVATE ${release_flags})
  endif()
  if(STCSP_WERROR)
    target_compile_options(${target} PRIVATE -Werror)
  endif()
  if(STCSP_SANITIZE)
    target_compile_options(${target} PRIVATE -fsanitize=${STCSP_SANITIZE} -fno-sanitize-recover=all)
    target_link_options(${target} PRIVATE -fsanitize=${STCSP_SANITIZE})
    target_compile_definitions(${target} PRIVATE STCSP_ASSERTIONS)
  endif()
endfunction()

# A shared library exports what the version script `map` lists, and nothing else.
function(stcsp_export_only target map)
  target_link_options(${target} PRIVATE LINKER:--version-script=${map})
  set_target_properties(${target} PROPERTIES LINK_DEPENDS ${map})
endfunction()

# Adds the sources of each folder to a target, as one unity group a folder. With RECURSE, that takes in its subfolders.
function(stcsp_add_folders target)
  cmake_parse_arguments(PARSE_ARGV 1 option RECURSE "" "")
  foreach(folder IN LISTS option_UNPARSED_ARGUMENTS)
    if(option_RECURSE)
      file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cpp)
    else()
      file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
    endif()
    file(RELATIVE_PATH group ${PROJECT_SOURCE_DIR} ${folder})
    string(REGEX REPLACE "^libstcsp/src/" "" group ${group})
    string(MAKE_C_IDENTIFIER ${group} group)
    target_sources(${target} PRIVATE ${sources})
    if(sources)
      set_source_files_properties(${sources} TARGET_DIRECTORY ${target} PROPERTIES UNITY_GROUP ${group})
    endif()
  endforeach()
endfunction()

# Adds each folder below the current one that has a CMakeLists.txt.
function(stcsp_add_subdirectories)
  file(GLOB lists CONFIGURE_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/*/CMakeLists.txt)
  foreach(list IN LISTS lists)
    get_filename_component(folder ${list} DIRECTORY)
    add_subdirectory(${folder})
  endforeach()
endfunction()
