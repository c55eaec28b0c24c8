dyntrade_test_program(sweeps)
target_include_directories(test_sweeps PRIVATE ${PROJECT_BINARY_DIR}/src/generated)
dyntrade_test(sweeps inputs FILTER [inputs])
dyntrade_test(sweeps machinery FILTER [machinery])
dyntrade_test(sweeps groups FILTER [groups] RANKS 1 2 5)
dyntrade_test(sweeps commands FILTER [commands])
dyntrade_test(sweeps checkpoints FILTER [checkpoints])
dyntrade_test(sweeps kills FILTER [kills] LABELS slow)
dyntrade_test(sweeps convergence FILTER [convergence] LABELS slow)

foreach(name slurm hosts)
  add_test(NAME sweeps.${name}
    COMMAND bash ${CMAKE_CURRENT_SOURCE_DIR}/with_slurm.sh bash ${CMAKE_CURRENT_SOURCE_DIR}/${name}_test.sh
            $<TARGET_FILE:dyntrade> ${PROJECT_SOURCE_DIR}/jobs)
  set_tests_properties(sweeps.${name} PROPERTIES TIMEOUT 900 LABELS slow SKIP_RETURN_CODE 77
    ENVIRONMENT "${test_environment}")
endforeach()
