# For find_package(dyntrade). The library is static, so whoever links it needs what it was built with.
get_property(dyntrade_languages GLOBAL PROPERTY ENABLED_LANGUAGES)
if(NOT "C" IN_LIST dyntrade_languages)
  enable_language(C)
endif()
if(NOT TARGET dyntrade::dyntrade)
  include(${CMAKE_CURRENT_LIST_DIR}/dependencies.cmake)
  include(${CMAKE_CURRENT_LIST_DIR}/dyntradeTargets.cmake)
endif()
