file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(dyntrade ${sources})
target_link_libraries(dyntrade PRIVATE dyntrade::dyntrade CLI11::CLI11)
set_target_properties(dyntrade PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
