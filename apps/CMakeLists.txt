file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(dyntrade ${sources})
target_link_libraries(dyntrade PRIVATE dyntrade::dyntrade CLI11::CLI11)
set_target_properties(dyntrade PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
# The commands only read options and print, so the cheapest optimisation serves them.
target_compile_options(dyntrade PRIVATE $<$<CONFIG:Release>:$<IF:$<BOOL:${DYNTRADE_SANITIZE}>,-O0,-Og>>)
dyntrade_compile_by_folder(dyntrade)
include(${PROJECT_SOURCE_DIR}/src/cmake/library_order.cmake)
dyntrade_order_libraries(dyntrade)
