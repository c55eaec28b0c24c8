dyntrade_test_program(closures)
dyntrade_test(closures all)
