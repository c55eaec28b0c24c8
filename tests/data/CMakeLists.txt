dyntrade_test_program(data)
dyntrade_test(data readers)
