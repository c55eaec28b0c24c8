dyntrade_test_program(fit)
dyntrade_test(fit gains FILTER [fit] RANKS 1 3)
dyntrade_test(fit calibrate FILTER [calibrate])
dyntrade_test(fit regenerate FILTER [regenerate] LABELS slow)
