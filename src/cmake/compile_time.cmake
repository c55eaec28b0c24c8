# Most of the time to compile one of our files goes to the standard library's templates. Compiling the files of a
# folder as one unit instantiates and optimises each template once.
include(CheckLinkerFlag)

# Makes one unit of each folder's sources. Files of one folder therefore need distinct names for their private helpers.
function(dyntrade_compile_by_folder target)
  if(NOT DYNTRADE_UNITY)
    return()
  endif()
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
  get_target_property(sources ${target} SOURCES)
  list(FILTER sources INCLUDE REGEX "\\.cpp$")
  foreach(source IN LISTS sources)
    get_filename_component(path ${source} ABSOLUTE)
    get_filename_component(folder ${path} DIRECTORY)
    file(RELATIVE_PATH folder ${PROJECT_SOURCE_DIR} ${folder})
    string(MAKE_C_IDENTIFIER ${folder} group)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
  endforeach()
  # GCC takes an included source for a header, whose private types would differ between its users.
  target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
endfunction()

# Precompiled for the library. None of ours is among them, so an edit never rebuilds them. Nor is fmt, whose
# pragmas would make a debugging build look optimised to the headers that follow, and break it.
set(common_headers <algorithm> <array> <chrono> <cmath> <filesystem> <functional> <map> <memory> <numeric> <optional>
                   <set> <span> <string> <variant> <vector>)

# The default linker reads every library that PETSc loads, which takes longer than the link itself.
if(NOT CMAKE_EXE_LINKER_FLAGS MATCHES "-fuse-ld")
  check_linker_flag(CXX -fuse-ld=gold HAVE_GOLD)
  if(HAVE_GOLD)
    add_link_options(-fuse-ld=gold)
  endif()
endif()
