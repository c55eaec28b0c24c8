# These use what is already built. Their label keeps them from the sanitized library, which links only with its flags.
foreach(route prefix package)
  add_test(NAME install.${route}
           COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/check.sh ${route} ${PROJECT_BINARY_DIR} ${MPIEXEC_EXECUTABLE}
                   "$<$<TARGET_EXISTS:dyntrade_python>:${DYNTRADE_PYTHON}>" "${DYNTRADE_PYTHON_FOLDER}")
  # Both write the build's install manifest.
  set_tests_properties(install.${route} PROPERTIES TIMEOUT 900 LABELS slow RESOURCE_LOCK install SKIP_RETURN_CODE 77
                       ENVIRONMENT "${test_environment};CXX=${CMAKE_CXX_COMPILER}")
endforeach()

add_test(NAME install.apt_lock COMMAND bash ${CMAKE_CURRENT_SOURCE_DIR}/apt_lock.sh ${PROJECT_SOURCE_DIR}/run)
