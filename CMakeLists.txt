cmake_minimum_required(VERSION 3.20)
project(dyntrade VERSION 1.1.0 LANGUAGES C CXX
        DESCRIPTION "Transition paths and welfare gains from changes in trade costs")

option(DYNTRADE_TESTS "Build the tests" ON)
option(DYNTRADE_WERROR "Treat warnings as errors" OFF)
option(DYNTRADE_SANITIZE "Build with the address and undefined-behaviour sanitizers" OFF)
option(DYNTRADE_PYTHON_MODULE "Build the Python module, where pybind11 is found" ON)
option(DYNTRADE_UNITY "Compile the sources of each folder as one unit" ON)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
# Only the kernels gain from -O3, and they ask for it themselves.
string(REPLACE "-O3" "-O2" CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")

add_compile_options(-Wall -Wextra -Wshadow -Wno-missing-field-initializers $<$<BOOL:${DYNTRADE_WERROR}>:-Werror>)
# Intel's compiler assumes by default that no number is NaN, and the solver relies on noticing them.
add_compile_options($<$<CXX_COMPILER_ID:Intel,IntelLLVM>:-fp-model=precise>)
if(DYNTRADE_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer)
  # The sanitizers' tables hold a million addresses, which a relocatable program would adjust at every start.
  add_link_options(-fsanitize=address,undefined -no-pie)
endif()

include(src/cmake/dependencies.cmake)
include(src/cmake/compile_time.cmake)
add_subdirectory(src)
add_subdirectory(apps)
# Debian's libraries serve Debian's Python, which need not be the first on PATH.
find_program(DYNTRADE_PYTHON python3 HINTS /usr/bin DOC "The Python for the module and the tests")
set(python_dependency python3)
# A sanitized module cannot be loaded into an ordinary Python.
if(DYNTRADE_PYTHON_MODULE AND NOT DYNTRADE_SANITIZE)
  add_subdirectory(python)
endif()
include(src/cmake/install.cmake)
if(DYNTRADE_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
