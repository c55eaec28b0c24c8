dyntrade_test_program(base)
dyntrade_test(base all)
