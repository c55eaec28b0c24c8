dyntrade_test_program(files)
dyntrade_test(files writers)
