# Every build compiles the fuzzer's source. Only run.sh links it, since that needs Clang's libFuzzer.
add_library(fuzzer_source OBJECT fuzzer.cpp)
target_link_libraries(fuzzer_source PRIVATE test_support)
target_precompile_headers(fuzzer_source REUSE_FROM test_headers)

add_executable(fuzzer EXCLUDE_FROM_ALL $<TARGET_OBJECTS:fuzzer_source>)
target_link_libraries(fuzzer PRIVATE dyntrade::dyntrade -fsanitize=fuzzer)
