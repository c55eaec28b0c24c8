dyntrade_test_program(parallel)

dyntrade_test(parallel surroundings FILTER "[surroundings]")
dyntrade_test(parallel spread FILTER "[spread],[kernels]" RANKS 1 4)
dyntrade_kernel_tests(parallel [kernels])
