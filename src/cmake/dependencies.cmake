# Finds a site's own libraries as readily as Debian's: see docs/install.md for the hints each one takes.
set(MPI_CXX_SKIP_MPICXX ON CACHE BOOL "Leave out MPI's retired C++ bindings" FORCE)
find_package(MPI REQUIRED COMPONENTS C CXX)

find_package(PkgConfig REQUIRED)
if(DEFINED ENV{PETSC_DIR})
  set(ENV{PKG_CONFIG_PATH}
      "$ENV{PETSC_DIR}/$ENV{PETSC_ARCH}/lib/pkgconfig:$ENV{PETSC_DIR}/lib/pkgconfig:$ENV{PKG_CONFIG_PATH}")
endif()
pkg_check_modules(PETSc REQUIRED IMPORTED_TARGET PETSc>=3.18)

# PETSc usually loads the parallel HDF5, and one process must not hold two.
set(HDF5_PREFER_PARALLEL ON)
find_package(HDF5 REQUIRED COMPONENTS C)

if(NOT DEFINED BLA_VENDOR)
  set(BLA_VENDOR OpenBLAS)
  find_package(LAPACK QUIET)
  if(NOT LAPACK_FOUND)
    unset(BLA_VENDOR)
  endif()
endif()
find_package(LAPACK REQUIRED)

# The C interfaces of BLAS and LAPACK. OpenBLAS holds both, unless its packager has split one off, as Debian does.
if(NOT TARGET LAPACKE::LAPACKE)
  add_library(LAPACKE::LAPACKE INTERFACE IMPORTED)
  foreach(part cblas lapacke)
    find_path(${part}_INCLUDE_DIR ${part}.h PATH_SUFFIXES openblas REQUIRED)
    target_include_directories(LAPACKE::LAPACKE INTERFACE ${${part}_INCLUDE_DIR})
  endforeach()
  # The tuned library comes first, so that it supplies every routine that it has.
  target_link_libraries(LAPACKE::LAPACKE INTERFACE LAPACK::LAPACK)
  foreach(part cblas lapacke)
    find_library(${part}_LIBRARY ${part})
    if(${part}_LIBRARY)
      target_link_libraries(LAPACKE::LAPACKE INTERFACE ${${part}_LIBRARY})
    endif()
  endforeach()
endif()

# Asking for 3.4 would refuse Eigen 5, which serves as well.
find_package(Eigen3 REQUIRED NO_MODULE)
if(Eigen3_VERSION VERSION_LESS 3.4)
  message(FATAL_ERROR "dyntrade needs Eigen 3.4 or later, not ${Eigen3_VERSION}")
endif()
find_package(ZLIB REQUIRED)
find_package(fmt REQUIRED)
find_package(CLI11 REQUIRED)
find_package(tomlplusplus REQUIRED)
find_package(nlohmann_json REQUIRED)

# Optional, for zip archives, workbooks and Stata files. -DCMAKE_DISABLE_FIND_PACKAGE_LibArchive=ON, the same for
# EXPAT, -DDYNTRADE_READSTAT=OFF and -DDYNTRADE_XLSXWRITER=OFF leave them out.
find_package(LibArchive)
find_package(EXPAT)
function(dyntrade_find_optional library file)
  string(TOUPPER DYNTRADE_${library} wanted)
  option(${wanted} "Use ${library} where it is found" ON)
  find_path(${library}_INCLUDE_DIR ${file}.h)
  find_library(${library}_LIBRARY ${file})
  if(${wanted} AND ${library}_INCLUDE_DIR AND ${library}_LIBRARY AND NOT TARGET ${library}::${library})
    add_library(${library}::${library} UNKNOWN IMPORTED)
    set_target_properties(${library}::${library} PROPERTIES
      IMPORTED_LOCATION ${${library}_LIBRARY} INTERFACE_INCLUDE_DIRECTORIES ${${library}_INCLUDE_DIR})
  endif()
endfunction()
dyntrade_find_optional(ReadStat readstat)
dyntrade_find_optional(XlsxWriter xlsxwriter)
