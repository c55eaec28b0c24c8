dyntrade_test_program(companions)
dyntrade_test(companions closures FILTER [closures])
dyntrade_test(companions customer_capital FILTER [customer_capital])
dyntrade_test(companions commands FILTER [commands])
