# What `cmake --install` and the Debian package hold. The program, the job scripts and the post-processing find each
# other by relative paths, so bin/ and share/dyntrade/ are fixed and the whole tree can be moved.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)
set(shared_folder share/dyntrade)
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/dyntrade)

# A cluster's own PETSc and HDF5 lie outside the loader's path.
set_target_properties(dyntrade PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS dyntrade RUNTIME DESTINATION bin)
install(DIRECTORY inputs jobs postprocess docs/examples DESTINATION ${shared_folder} USE_SOURCE_PERMISSIONS
        PATTERN __pycache__ EXCLUDE PATTERN ".*" EXCLUDE PATTERN results EXCLUDE PATTERN build EXCLUDE)
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/cmake)
file(CREATE_LINK ../${shared_folder}/postprocess/dyntrade-post ${PROJECT_BINARY_DIR}/cmake/dyntrade-post SYMBOLIC)
install(FILES ${PROJECT_BINARY_DIR}/cmake/dyntrade-post DESTINATION bin)
if(NOT TARGET dyntrade_python)
  install(CODE "message(STATUS \"This build has no Python module. To install it too, run ./run python first.\")")
endif()
install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(FILES README.md CITATION.cff DESTINATION ${CMAKE_INSTALL_DOCDIR})

# The public headers are dyntrade.hpp and whatever it includes.
set(waiting dyntrade.hpp)
set(public_headers "")
while(waiting)
  list(POP_FRONT waiting header)
  if(NOT header IN_LIST public_headers)
    list(APPEND public_headers ${header})
    get_filename_component(folder ${header} DIRECTORY)
    install(FILES src/${header} DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/dyntrade/${folder})
    file(STRINGS src/${header} includes REGEX "^#include \"")
    list(TRANSFORM includes REPLACE "^#include \"([^\"]*)\".*" "\\1")
    list(APPEND waiting ${includes})
  endif()
endwhile()

target_compile_definitions(dyntrade_library INTERFACE
  "$<INSTALL_INTERFACE:DYNTRADE_INSTALLED_INPUTS=\"$<INSTALL_PREFIX>/${shared_folder}/inputs\">")
install(TARGETS dyntrade_library EXPORT dyntrade ARCHIVE INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/dyntrade)
install(EXPORT dyntrade NAMESPACE dyntrade:: FILE dyntradeTargets.cmake DESTINATION ${package_folder})
write_basic_package_version_file(${PROJECT_BINARY_DIR}/cmake/dyntradeConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES src/cmake/dyntradeConfig.cmake src/cmake/dependencies.cmake
              ${PROJECT_BINARY_DIR}/cmake/dyntradeConfigVersion.cmake
        DESTINATION ${package_folder})

# The packages under one heading of packages.txt, as a Debian control file lists them.
function(debian_packages heading result)
  file(READ ${PROJECT_SOURCE_DIR}/src/cmake/packages.txt text)
  string(REGEX REPLACE "#[^\n]*" "" text "${text}")
  string(REGEX MATCH "\\[${heading}\\]([^[]*)" section "${text}")
  string(REGEX MATCHALL "[^ \n]+" packages "${CMAKE_MATCH_1}")
  list(JOIN packages ", " packages)
  set(${result} "${packages}" PARENT_SCOPE)
endfunction()
debian_packages(postprocess python_packages)
debian_packages(map CPACK_DEBIAN_PACKAGE_RECOMMENDS)
debian_packages(build CPACK_DEBIAN_PACKAGE_SUGGESTS)

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The dyntrade developers" CACHE STRING "The Debian package's Maintainer: Name <address>")
set(CPACK_PACKAGE_DESCRIPTION
    "Solves a many-country model of trade and capital accumulation in parallel with MPI,
and three business-cycle models. Includes a benchmark economy for 2011, Slurm job
scripts, post-processing, the Python module and the C++ library.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
# dpkg-shlibdeps adds the shared libraries.
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "openmpi-bin, ${python_dependency}, ${python_packages}")
if(TARGET LibArchive::LibArchive)
  # It is loaded on demand, which dpkg-shlibdeps cannot see.
  string(APPEND CPACK_DEBIAN_PACKAGE_DEPENDS ", libarchive13")
endif()
include(CPack)
