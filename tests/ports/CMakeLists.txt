# The ports themselves are no part of CTest: see ./run ports.
foreach(flag -ffast-math -Ofast -ffinite-math-only)
  add_test(NAME ports.refuses${flag}
           COMMAND ${CMAKE_CXX_COMPILER} ${flag} -fsyntax-only ${PROJECT_SOURCE_DIR}/src/base/floating_point.cpp)
  set_tests_properties(ports.refuses${flag} PROPERTIES PASS_REGULAR_EXPRESSION "error: [^\n]*Compile dyntrade without")
endforeach()
