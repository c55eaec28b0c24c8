dyntrade_test_program(verify)
dyntrade_test(verify conditions)
