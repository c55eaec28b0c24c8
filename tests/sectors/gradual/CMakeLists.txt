dyntrade_test_program(gradual)
dyntrade_test(gradual identities FILTER [identities])
dyntrade_test(gradual trade_war FILTER [trade_war])
dyntrade_test(gradual observations FILTER [observations] LABELS slow)
