find_package(Catch2 REQUIRED)
if(Catch2_VERSION VERSION_LESS 3)
  # Version 3 fails by itself where a filter matches no test.
  set(catch_options --warn NoTests)
else()
  include_directories(support/catch2_3)
endif()

# Test code runs once, so compiling it quickly matters more than running it quickly.
add_compile_options(-O0)

add_compile_definitions(CATCH_CONFIG_FAST_COMPILE)

add_library(test_support STATIC support/main.cpp support/process.cpp support/synthetic_world.cpp)
target_link_libraries(test_support PUBLIC dyntrade::dyntrade Catch2::Catch2)
target_include_directories(test_support PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
# Nearly all of this file is Catch2's own code.
set_source_files_properties(support/main.cpp PROPERTIES COMPILE_OPTIONS -fno-sanitize=all)
# The benchmark makes worlds of millions of routes with it.
set_source_files_properties(support/synthetic_world.cpp PROPERTIES COMPILE_OPTIONS -O2)
set_source_files_properties(support/process.cpp PROPERTIES COMPILE_DEFINITIONS
  "DYNTRADE_PROGRAM=\"$<TARGET_FILE:dyntrade>\";DYNTRADE_SOURCE=\"${PROJECT_SOURCE_DIR}\";DYNTRADE_MPIEXEC=\"${MPIEXEC_EXECUTABLE}\"")

# One precompiled header serves every test program.
file(CONFIGURE OUTPUT test_headers.cpp CONTENT "")
add_library(test_headers OBJECT ${CMAKE_CURRENT_BINARY_DIR}/test_headers.cpp)
target_link_libraries(test_headers PRIVATE test_support)
target_precompile_headers(test_headers PRIVATE ${common_headers} <random> <catch2/catch.hpp>)

# Tests may run as root and on more ranks than there are cores, where a waiting rank must yield. Open MPI 5 renamed
# the launcher's settings to PRTE_MCA_*.
# MPI and PETSc keep memory until exit, which the leak checker would report. Holding back more freed memory
# than a small solve uses only costs fresh pages, and long traces of allocations cost time.
set(test_environment
  OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_rmaps_base_oversubscribe=1
  OMPI_MCA_hwloc_base_binding_policy=none OMPI_MCA_mpi_yield_when_idle=1 OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader
  PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe PRTE_MCA_hwloc_default_binding_policy=none
  ASAN_OPTIONS=detect_leaks=0:quarantine_size_mb=32:malloc_context_size=2)

# Builds test_<area> from the .cpp files of the calling folder.
function(dyntrade_test_program area)
  file(GLOB sources CONFIGURE_DEPENDS *.cpp)
  add_executable(test_${area} ${sources})
  target_link_libraries(test_${area} PRIVATE test_support ${ARGN})
  add_dependencies(test_${area} dyntrade)
  target_precompile_headers(test_${area} REUSE_FROM test_headers)
  dyntrade_compile_by_folder(test_${area})
endfunction()

# dyntrade_test(<area> <name> [FILTER <Catch2 test spec>] [RANKS <n>...] [LABELS <label>...])
# The label "slow" keeps a test out of the sanitizer run.
function(dyntrade_test area name)
  cmake_parse_arguments(TEST "" "FILTER" "RANKS;LABELS" ${ARGN})
  if(NOT TEST_RANKS)
    set(TEST_RANKS 1)
  endif()
  foreach(ranks IN LISTS TEST_RANKS)
    set(launcher "")
    set(test ${area}.${name})
    if(ranks GREATER 1)
      set(launcher ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} ${ranks})
      set(test ${test}.${ranks}ranks)
    endif()
    add_test(NAME ${test} COMMAND ${launcher} $<TARGET_FILE:test_${area}> ${catch_options} ${TEST_FILTER})
    # Launches that share a temporary folder race on it.
    set(scratch ${CMAKE_CURRENT_BINARY_DIR}/mpi/${test})
    file(MAKE_DIRECTORY ${scratch})
    set_tests_properties(${test} PROPERTIES TIMEOUT 900 LABELS "${TEST_LABELS}" SKIP_RETURN_CODE 77
      ENVIRONMENT "${test_environment};OMPI_MCA_orte_tmpdir_base=${scratch}")
  endforeach()
endfunction()

include(CheckCXXSourceRuns)
check_cxx_source_runs("int main() { return __builtin_cpu_supports(\"avx2\") ? 0 : 1; }" HOST_HAS_AVX2)

# Runs some tests again with the kernels for processors without the widest vectors.
function(dyntrade_kernel_tests area filter)
  foreach(kernels portable avx2)
    if(kernels STREQUAL portable OR HOST_HAS_AVX2)
      dyntrade_test(${area} ${kernels}_kernels FILTER ${filter})
      set_property(TEST ${area}.${kernels}_kernels APPEND PROPERTY ENVIRONMENT DYNTRADE_KERNELS=${kernels})
    endif()
  endforeach()
endfunction()

# dyntrade_pytest(<name> <file> [<label>...]) runs a file of the calling folder, with the fixtures of postprocess/.
function(dyntrade_pytest name file)
  set(shared ${PROJECT_SOURCE_DIR}/tests/postprocess)
  add_test(NAME ${name} COMMAND ${DYNTRADE_PYTHON} -B -m pytest -q -rs -p no:cacheprovider -p shared_fixtures
                                ${CMAKE_CURRENT_SOURCE_DIR}/${file})
  set(variables DYNTRADE=$<TARGET_FILE:dyntrade> MPIEXEC=${MPIEXEC_EXECUTABLE}
                PYTHONPATH=${shared}:${PROJECT_SOURCE_DIR}/postprocess:${PROJECT_BINARY_DIR}/python)
  set_tests_properties(${name} PROPERTIES TIMEOUT 900 LABELS "${ARGN}" SKIP_RETURN_CODE 77
                       ENVIRONMENT "${test_environment};${variables}")
endfunction()

file(GLOB_RECURSE areas CONFIGURE_DEPENDS CMakeLists.txt)
list(REMOVE_ITEM areas ${CMAKE_CURRENT_LIST_FILE})
foreach(area IN LISTS areas)
  get_filename_component(folder ${area} DIRECTORY)
  add_subdirectory(${folder})
endforeach()
