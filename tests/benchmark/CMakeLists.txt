# Its one test is too slow for the sanitizers.
if(DYNTRADE_SANITIZE)
  return()
endif()

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(benchmark ${sources} ../support/traffic_counter.cpp)
target_link_libraries(benchmark PRIVATE test_support LAPACKE::LAPACKE Eigen3::Eigen)
# Unoptimised copies of templates would replace the library's own at link time.
target_compile_options(benchmark PRIVATE -O2)
set_source_files_properties(worker.cpp PROPERTIES COMPILE_OPTIONS -O3)
add_dependencies(benchmark dyntrade)
if(TARGET dyntrade_python)
  add_dependencies(benchmark dyntrade_python)
  target_compile_definitions(benchmark PRIVATE DYNTRADE_PYTHON="${DYNTRADE_PYTHON}"
                             DYNTRADE_PYTHON_PATH="${PROJECT_BINARY_DIR}/python")
endif()
dyntrade_compile_by_folder(benchmark)

# These legs take no timings. They fail where the messages counted differ from the cost model's.
add_test(NAME benchmark.traffic COMMAND benchmark traffic projection)
set_tests_properties(benchmark.traffic PROPERTIES TIMEOUT 900 LABELS slow ENVIRONMENT "${test_environment}")
