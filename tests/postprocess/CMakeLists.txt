# Debian's libraries serve Debian's Python, which need not be the first on PATH.
find_program(DYNTRADE_PYTHON python3 HINTS /usr/bin DOC "A Python with pytest, h5py, pandas and matplotlib")

foreach(part results formats sweeps cycles reproduction)
  add_test(NAME postprocess.${part}
    COMMAND ${DYNTRADE_PYTHON} -B -m pytest -q -rs -p no:cacheprovider ${CMAKE_CURRENT_SOURCE_DIR}/test_${part}.py)
  set_tests_properties(postprocess.${part} PROPERTIES TIMEOUT 900 LABELS slow SKIP_RETURN_CODE 77
    ENVIRONMENT "${test_environment};DYNTRADE=$<TARGET_FILE:dyntrade>;PYTHONPATH=${PROJECT_SOURCE_DIR}/postprocess")
endforeach()
