file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX "kernel_set.cpp$")
add_library(dyntrade_library STATIC ${sources})
add_library(dyntrade::dyntrade ALIAS dyntrade_library)
set_target_properties(dyntrade_library PROPERTIES OUTPUT_NAME dyntrade EXPORT_NAME dyntrade)
target_compile_features(dyntrade_library PUBLIC cxx_std_20)
target_include_directories(dyntrade_library PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}>)
target_link_libraries(dyntrade_library
  PUBLIC MPI::MPI_CXX fmt::fmt
  PRIVATE LAPACK::LAPACK PkgConfig::PETSc HDF5::HDF5 Eigen3::Eigen tomlplusplus::tomlplusplus
          nlohmann_json::nlohmann_json)
set_source_files_properties(files/builtin.cpp PROPERTIES COMPILE_DEFINITIONS DYNTRADE_SOURCE="${PROJECT_SOURCE_DIR}")
set_source_files_properties(parallel/runtime.cpp PROPERTIES COMPILE_DEFINITIONS DYNTRADE_VERSION="${PROJECT_VERSION}")
include(cmake/iso_codes.cmake)
include(cmake/kernels.cmake)
