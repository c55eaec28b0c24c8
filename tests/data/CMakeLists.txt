dyntrade_test_program(data)
dyntrade_test(data readers)

# tests/fuzz/run.sh builds the fuzzer itself; this keeps its source compiling.
add_library(fuzzer_source OBJECT ../fuzz/fuzzer.cpp)
target_link_libraries(fuzzer_source PRIVATE test_support)
target_precompile_headers(fuzzer_source REUSE_FROM test_headers)
