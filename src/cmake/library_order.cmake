# A distribution's PETSc brings about a hundred libraries with it. At each start the loader looks up every symbol that
# they use in one library after another, and most of those symbols belong to a few libraries far down the list. Naming
# these first loads nothing more, and saves a sixth of the loader's time.
option(DYNTRADE_ORDER_LIBRARIES "Have the loader search the libraries with the most symbols first" ON)

# How many of a library's relocations need a symbol to be looked up.
function(dyntrade_count_lookups library result)
  execute_process(COMMAND ${CMAKE_COMMAND} -E env LC_ALL=C ${CMAKE_READELF} --dynamic ${library}
                  OUTPUT_VARIABLE tags ERROR_QUIET)
  set(lookups 0)
  if(tags MATCHES "\\(RELASZ\\) +([0-9]+).*\\(RELAENT\\) +([0-9]+).*\\(RELACOUNT\\) +([0-9]+)")
    math(EXPR lookups "${CMAKE_MATCH_1} / ${CMAKE_MATCH_2} - ${CMAKE_MATCH_3}")
  endif()
  set(${result} ${lookups} PARENT_SCOPE)
endfunction()

function(dyntrade_order_libraries target)
  find_program(DYNTRADE_LDD ldd)
  list(GET PETSc_LINK_LIBRARIES 0 petsc)
  # The sanitizers' own libraries must come first.
  if(NOT DYNTRADE_ORDER_LIBRARIES OR DYNTRADE_SANITIZE OR NOT DYNTRADE_LDD OR NOT CMAKE_READELF
     OR NOT petsc MATCHES "^/usr/.*\\.so")
    return()
  endif()
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${petsc})
  execute_process(COMMAND ${DYNTRADE_LDD} ${petsc} OUTPUT_VARIABLE listing ERROR_QUIET)
  # Only the system's own folders, where the loader needs no path to find them.
  string(REGEX MATCHALL "=> (/usr)?/lib[^ ]*" libraries "${listing}")
  list(TRANSFORM libraries REPLACE "^=> " "")
  set(busiest "")
  foreach(library IN LISTS libraries)
    dyntrade_count_lookups(${library} lookups)
    if(lookups GREATER 2500)
      list(APPEND busiest ${library})
    endif()
  endforeach()
  # Our BLAS and the C++ runtime stay ahead of them, since other libraries hold copies of their symbols.
  list(FILTER LAPACK_LIBRARIES INCLUDE REGEX "\\.so")
  if(busiest AND LAPACK_LIBRARIES)
    list(REMOVE_DUPLICATES LAPACK_LIBRARIES)
    list(JOIN LAPACK_LIBRARIES " " first)
    list(JOIN busiest " " busiest)
    target_link_options(${target} PRIVATE
      "SHELL:-Wl,--push-state,--no-as-needed ${first} ${petsc} -lstdc++ ${busiest} -Wl,--pop-state")
  endif()
endfunction()
