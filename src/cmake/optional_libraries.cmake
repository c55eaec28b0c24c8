# Links the libraries that a cluster may lack, and writes optional_libraries.inc, which defines DYNTRADE_HAS_LIBARCHIVE,
# DYNTRADE_HAS_EXPAT, DYNTRADE_HAS_READSTAT and DYNTRADE_HAS_XLSXWRITER as 1 or 0.
set(definitions "")
foreach(library LibArchive EXPAT ReadStat XlsxWriter)
  string(TOUPPER ${library} name)
  if(library STREQUAL LibArchive AND TARGET LibArchive::LibArchive)
    # The program loads this one itself, by the name that stays the same across compatible releases.
    get_filename_component(folder ${LibArchive_LIBRARY} DIRECTORY)
    get_filename_component(file ${LibArchive_LIBRARY} REALPATH)
    get_filename_component(file ${file} NAME)
    string(REGEX REPLACE "(\\.so\\.[0-9]+)\\..*" "\\1" file ${file})
    if(file MATCHES "\\.a$")
      message(FATAL_ERROR "dyntrade needs libarchive as a shared library, not ${LibArchive_LIBRARY}. "
                          "-DCMAKE_DISABLE_FIND_PACKAGE_LibArchive=ON builds without it.")
    endif()
    target_include_directories(dyntrade_library SYSTEM PRIVATE ${LibArchive_INCLUDE_DIRS})
    target_link_libraries(dyntrade_library PRIVATE ${CMAKE_DL_LIBS})
    string(APPEND definitions "#define DYNTRADE_HAS_LIBARCHIVE 1\n#define DYNTRADE_LIBARCHIVE_FOLDER \"${folder}\"\n"
                              "#define DYNTRADE_LIBARCHIVE_NAME \"${file}\"\n")
  elseif(TARGET ${library}::${library})
    target_link_libraries(dyntrade_library PRIVATE ${library}::${library})
    string(APPEND definitions "#define DYNTRADE_HAS_${name} 1\n")
  else()
    message(STATUS "Building without ${library}; the program will say so when a file needs it")
    string(APPEND definitions "#define DYNTRADE_HAS_${name} 0\n")
  endif()
endforeach()
file(CONFIGURE OUTPUT generated/optional_libraries.inc CONTENT "#pragma once\n@definitions@" @ONLY)
