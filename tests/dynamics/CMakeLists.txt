dyntrade_test_program(dynamics)
dyntrade_test(dynamics ranks FILTER [ranks])
dyntrade_test(dynamics large FILTER [large] LABELS slow)
