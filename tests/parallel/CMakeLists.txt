dyntrade_test_program(parallel)

dyntrade_test(parallel surroundings FILTER "[surroundings]")
