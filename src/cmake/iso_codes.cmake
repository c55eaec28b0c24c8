# Builds the ISO lists of present and former countries into the program, for nodes that lack the package. Without
# them, the codes of a user's files must match exactly.
find_file(DYNTRADE_ISO_3166 iso_3166-1.json PATH_SUFFIXES share/iso-codes/json DOC "The list of countries of iso-codes")
get_filename_component(iso_folder "${DYNTRADE_ISO_3166}" DIRECTORY)
foreach(part iso_3166-1 iso_3166-3)
  set(countries "{}")
  if(DYNTRADE_ISO_3166 AND EXISTS ${iso_folder}/${part}.json)
    file(READ ${iso_folder}/${part}.json countries)
  endif()
  file(CONFIGURE OUTPUT generated/${part}.inc CONTENT "R\"json(@countries@)json\"\n" @ONLY)
endforeach()
target_include_directories(dyntrade_library PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/generated)
