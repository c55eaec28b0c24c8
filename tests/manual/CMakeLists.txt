add_test(NAME manual.commands
  COMMAND ${DYNTRADE_PYTHON} -B -m pytest -q -p no:cacheprovider ${CMAKE_CURRENT_SOURCE_DIR})
set_tests_properties(manual.commands PROPERTIES TIMEOUT 900 LABELS slow ENVIRONMENT
  "${test_environment};DYNTRADE=$<TARGET_FILE:dyntrade>;MPIEXEC=${MPIEXEC_EXECUTABLE};DYNTRADE_PYTHON=${DYNTRADE_PYTHON}")
