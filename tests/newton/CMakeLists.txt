dyntrade_test_program(newton PkgConfig::PETSc)
# PETSc's flags differ from those of the precompiled header.
set_target_properties(test_newton PROPERTIES DISABLE_PRECOMPILE_HEADERS ON)

dyntrade_test(newton continuation FILTER "[continuation]")
dyntrade_test(newton neighbours FILTER "[neighbours]")
