foreach(part results sectors presentation formats sweeps cycles reproduction)
  add_test(NAME postprocess.${part}
    COMMAND ${DYNTRADE_PYTHON} -B -m pytest -q -rs -p no:cacheprovider ${CMAKE_CURRENT_SOURCE_DIR}/test_${part}.py)
  set_tests_properties(postprocess.${part} PROPERTIES TIMEOUT 900 LABELS slow SKIP_RETURN_CODE 77
    ENVIRONMENT "${test_environment};DYNTRADE=$<TARGET_FILE:dyntrade>;PYTHONPATH=${PROJECT_SOURCE_DIR}/postprocess")
endforeach()
