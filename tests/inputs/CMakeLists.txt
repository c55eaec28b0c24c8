set(pytest ${DYNTRADE_PYTHON} -B -m pytest -q -p no:cacheprovider)
add_test(NAME inputs.tariff_fit COMMAND ${pytest} ${CMAKE_CURRENT_SOURCE_DIR}/test_tariff_fit.py)
add_test(NAME inputs.policy COMMAND ${pytest} ${CMAKE_CURRENT_SOURCE_DIR}/test_policy.py)
add_test(NAME inputs.observations COMMAND ${pytest} ${CMAKE_CURRENT_SOURCE_DIR}/test_tariffs2022.py)
set_tests_properties(inputs.tariff_fit inputs.policy inputs.observations PROPERTIES TIMEOUT 300 ENVIRONMENT
  "${test_environment};DYNTRADE=$<TARGET_FILE:dyntrade>;MPIEXEC=${MPIEXEC_EXECUTABLE}")
set_tests_properties(inputs.policy inputs.observations PROPERTIES LABELS slow)
set_tests_properties(inputs.observations PROPERTIES SKIP_REGULAR_EXPRESSION "[0-9]+ skipped")
