dyntrade_test_program(cycles)
dyntrade_test(cycles commands)
