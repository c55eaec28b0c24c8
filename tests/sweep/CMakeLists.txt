dyntrade_test_program(sweeps)
dyntrade_test(sweeps machinery FILTER [machinery])
dyntrade_test(sweeps groups FILTER [groups] RANKS 1 2 5)
dyntrade_test(sweeps commands FILTER [commands])
dyntrade_test(sweeps checkpoints FILTER [checkpoints])
dyntrade_test(sweeps kills FILTER [kills] LABELS slow)
dyntrade_test(sweeps convergence FILTER [convergence] LABELS slow)

add_test(NAME sweeps.slurm
  COMMAND bash ${CMAKE_CURRENT_SOURCE_DIR}/with_slurm.sh bash ${CMAKE_CURRENT_SOURCE_DIR}/slurm_test.sh
          $<TARGET_FILE:dyntrade> ${PROJECT_SOURCE_DIR}/jobs)
set_tests_properties(sweeps.slurm PROPERTIES TIMEOUT 900 LABELS slow SKIP_RETURN_CODE 77
  ENVIRONMENT "${test_environment}")
