dyntrade_test_program(sector_commands)
dyntrade_test(sector_commands small FILTER [small])
dyntrade_test(sector_commands examples FILTER [examples] LABELS slow)
dyntrade_test(sector_commands observations FILTER [observations] LABELS slow)
