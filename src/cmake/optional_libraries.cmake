# Links the libraries that a cluster may lack, and writes optional_libraries.inc, which defines DYNTRADE_HAS_LIBARCHIVE,
# DYNTRADE_HAS_EXPAT and DYNTRADE_HAS_READSTAT as 1 or 0.
set(definitions "")
foreach(library LibArchive EXPAT ReadStat)
  string(TOUPPER ${library} name)
  if(TARGET ${library}::${library})
    target_link_libraries(dyntrade_library PRIVATE ${library}::${library})
    string(APPEND definitions "#define DYNTRADE_HAS_${name} 1\n")
  else()
    message(STATUS "Building without ${library}; the program will say so when a file needs it")
    string(APPEND definitions "#define DYNTRADE_HAS_${name} 0\n")
  endif()
endforeach()
file(CONFIGURE OUTPUT generated/optional_libraries.inc CONTENT "#pragma once\n@definitions@" @ONLY)
