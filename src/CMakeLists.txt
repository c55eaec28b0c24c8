file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
file(GLOB_RECURSE kernel_source kernel_set.cpp)
list(REMOVE_ITEM sources ${kernel_source})
# The program and the Python module link the same objects. Nothing replaces our functions when the module is loaded,
# and saying so lets the compiler inline them as it does in a program.
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
add_compile_options(-fno-semantic-interposition)
add_library(dyntrade_library STATIC ${sources})
add_library(dyntrade::dyntrade ALIAS dyntrade_library)
set_target_properties(dyntrade_library PROPERTIES OUTPUT_NAME dyntrade EXPORT_NAME dyntrade)
target_compile_features(dyntrade_library PUBLIC cxx_std_20)
target_include_directories(dyntrade_library PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}>)
target_link_libraries(dyntrade_library
  PUBLIC MPI::MPI_CXX fmt::fmt
  PRIVATE LAPACKE::LAPACKE PkgConfig::PETSc HDF5::HDF5 ZLIB::ZLIB Eigen3::Eigen tomlplusplus::tomlplusplus
          nlohmann_json::nlohmann_json)
include(cmake/iso_codes.cmake)
include(cmake/formulas.cmake)
include(cmake/optional_libraries.cmake)
target_compile_definitions(dyntrade_library PRIVATE
  DYNTRADE_SOURCE="${PROJECT_SOURCE_DIR}" DYNTRADE_VERSION="${PROJECT_VERSION}")
target_precompile_headers(dyntrade_library PRIVATE ${common_headers})
dyntrade_compile_by_folder(dyntrade_library)
include(cmake/kernels.cmake)
include(cmake/commit.cmake)
