# Gives the library the commit that it is built from. A script looks at every build, and rewrites one tiny source only
# when the commit has changed, so nothing else is compiled again.
if(NOT CMAKE_SCRIPT_MODE_FILE)
  set(commit_source ${CMAKE_CURRENT_BINARY_DIR}/generated/commit.cpp)
  add_custom_target(dyntrade_commit BYPRODUCTS ${commit_source}
    COMMAND ${CMAKE_COMMAND} -Dsource=${PROJECT_SOURCE_DIR} -Doutput=${commit_source} -P ${CMAKE_CURRENT_LIST_FILE})
  add_dependencies(dyntrade_library dyntrade_commit)
  target_sources(dyntrade_library PRIVATE ${commit_source})
  set_source_files_properties(${commit_source} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON SKIP_PRECOMPILE_HEADERS ON)
  return()
endif()

cmake_minimum_required(VERSION 3.20)
# A copy of the source may lie within another project's repository, whose commit would mislead.
if(EXISTS ${source}/.git)
  execute_process(COMMAND git -C ${source} rev-parse HEAD OUTPUT_VARIABLE commit OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
  execute_process(COMMAND git --no-optional-locks -C ${source} status --porcelain -- CMakeLists.txt src apps python inputs
                  OUTPUT_VARIABLE changes ERROR_QUIET)
endif()
if(NOT commit MATCHES "^[0-9a-f]+$")
  set(commit unknown)
elseif(changes)
  string(APPEND commit -modified)
endif()
file(CONFIGURE OUTPUT ${output} CONTENT "namespace dyntrade {\nconst char* program_commit() { return \"@commit@\"; }\n}\n" @ONLY)
