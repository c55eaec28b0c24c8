# Lays out the packages dyntrade and dyntrade_post in <build>/python, which is then all that PYTHONPATH needs.
set(Python_EXECUTABLE ${DYNTRADE_PYTHON})
find_package(Python 3.10 QUIET COMPONENTS Interpreter Development.Module)
if(Python_FOUND)
  find_package(pybind11 2.10 QUIET CONFIG)
endif()
if(NOT pybind11_FOUND)
  message(WARNING "The Python module is left out: it needs pybind11 and the headers of Python 3.10 or later.")
  return()
endif()

set(package ${PROJECT_BINARY_DIR}/python/dyntrade)
Python_add_library(dyntrade_python MODULE WITH_SOABI native/host.cpp native/library_lock.cpp native/module.cpp
                   native/session.cpp)
target_link_libraries(dyntrade_python PRIVATE dyntrade::dyntrade pybind11::headers PkgConfig::PETSc)
set_target_properties(dyntrade_python PROPERTIES OUTPUT_NAME _native LIBRARY_OUTPUT_DIRECTORY ${package}
                      CXX_VISIBILITY_PRESET hidden INSTALL_RPATH_USE_LINK_PATH ON)
target_compile_options(dyntrade_python PRIVATE $<$<CONFIG:Release>:-Og>)
# The library's symbols stay inside the module, so that its calls are direct and clash with no other module's.
target_link_options(dyntrade_python PRIVATE LINKER:--exclude-libs,ALL)
dyntrade_compile_by_folder(dyntrade_python)

file(GLOB python_files CONFIGURE_DEPENDS dyntrade/*.py dyntrade/*.pyi dyntrade/py.typed)
file(MAKE_DIRECTORY ${package} ${CMAKE_CURRENT_BINARY_DIR}/installed)
foreach(file IN LISTS python_files)
  get_filename_component(name ${file} NAME)
  file(CREATE_LINK ${file} ${package}/${name} SYMBOLIC)
endforeach()
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/postprocess/dyntrade_post ${PROJECT_BINARY_DIR}/python/dyntrade_post SYMBOLIC)

set(DYNTRADE_PYTHON_FOLDER lib/python3/dist-packages CACHE STRING "Where the Python packages go, below the prefix")
install(TARGETS dyntrade_python LIBRARY DESTINATION ${DYNTRADE_PYTHON_FOLDER}/dyntrade)
install(FILES ${python_files} DESTINATION ${DYNTRADE_PYTHON_FOLDER}/dyntrade)
file(RELATIVE_PATH postprocess /prefix/${DYNTRADE_PYTHON_FOLDER} /prefix/share/dyntrade/postprocess/dyntrade_post)
file(CREATE_LINK ${postprocess} ${CMAKE_CURRENT_BINARY_DIR}/installed/dyntrade_post SYMBOLIC)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/installed/dyntrade_post DESTINATION ${DYNTRADE_PYTHON_FOLDER})

# The module loads only into the minor version of Python that it was built for.
math(EXPR next_minor "${Python_VERSION_MINOR} + 1")
set(python_dependency "python3 (>= 3.${Python_VERSION_MINOR}), python3 (<< 3.${next_minor})" PARENT_SCOPE)
