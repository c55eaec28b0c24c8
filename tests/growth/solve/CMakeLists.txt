dyntrade_test_program(solver)
target_sources(test_solver PRIVATE ${PROJECT_SOURCE_DIR}/tests/support/traffic_counter.cpp)

dyntrade_test(solver reference FILTER "[reference]")
dyntrade_test(solver observations FILTER [observations])
dyntrade_test(solver properties FILTER "[properties]")
dyntrade_test(solver trust FILTER "[trust]")
dyntrade_test(solver trust FILTER "[trust]" RANKS 3 LABELS slow)
dyntrade_test(solver tatonnement FILTER "[tatonnement]" LABELS slow)
dyntrade_test(solver thin_trade FILTER "[thin]" RANKS 1 3)
dyntrade_test(solver limits FILTER "[limits]")
dyntrade_test(solver grids FILTER "[grids],[derivatives]" RANKS 1 2 3 4)

dyntrade_kernel_tests(solver "[derivatives],[kernels]")
