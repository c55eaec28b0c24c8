dyntrade_test_program(inputs)
dyntrade_test(inputs readers FILTER "[readers]")
dyntrade_test(inputs observations FILTER [observations])
dyntrade_test(inputs scenario FILTER "[scenario]")
dyntrade_test(inputs ranks FILTER "[ranks]" RANKS 3)
dyntrade_test(inputs commands FILTER "[commands]")

# tests/fuzz/run.sh builds the fuzzer itself; this keeps its source compiling.
add_library(fuzzer_source OBJECT ../fuzz/fuzzer.cpp)
target_link_libraries(fuzzer_source PRIVATE test_support)
