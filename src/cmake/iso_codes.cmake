# Builds the ISO list of countries into the program, for nodes that lack the package. Without it, messages about an
# unknown country know only the names in the data.
find_file(DYNTRADE_ISO_3166 iso_3166-1.json PATH_SUFFIXES share/iso-codes/json DOC "The list of countries of iso-codes")
set(iso_3166 "{}")
if(DYNTRADE_ISO_3166)
  file(READ ${DYNTRADE_ISO_3166} iso_3166)
endif()
file(CONFIGURE OUTPUT generated/iso_3166.inc CONTENT "R\"json(@iso_3166@)json\"\n" @ONLY)
target_include_directories(dyntrade_library PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/generated)
