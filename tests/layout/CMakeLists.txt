add_test(NAME layout.includes COMMAND ${DYNTRADE_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/includes.py ${PROJECT_SOURCE_DIR}/src)
