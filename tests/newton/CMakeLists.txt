dyntrade_test_program(newton)

dyntrade_test(newton continuation FILTER "[continuation]")
