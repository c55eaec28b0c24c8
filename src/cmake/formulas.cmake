# Builds the indicators' formulas into the program. They are kept in the post-processing package, which needs them too.
set(formulas_file ${PROJECT_SOURCE_DIR}/postprocess/dyntrade_post/formulas.txt)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${formulas_file})
file(READ ${formulas_file} formulas)
file(CONFIGURE OUTPUT generated/formulas.inc CONTENT "R\"formulas(@formulas@)formulas\"\n" @ONLY)
