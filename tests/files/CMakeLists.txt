dyntrade_test_program(files)
target_include_directories(test_files PRIVATE ${PROJECT_BINARY_DIR}/src/generated)
dyntrade_test(files writers FILTER "~[formats]")
dyntrade_test(files formats FILTER "[formats]")
